/** The factor model's starts, kernels and plans. */
package spatlatent.model.factor.steps;
