/**
 * The families of observations given their linear predictors, and censoring and weighting of any of
 * them.
 */
package spatlatent.observation;
