/** The indicators, covariates and sizes, by cell. */
package spatlatent.model.factor.data;
