/** The factor model's plan and its kernels. Start with {@code FactorPlan}. */
package spatlatent.model.factor.steps;
