/** The factor model's specification, priors and state. */
package spatlatent.model.factor.parameters;
