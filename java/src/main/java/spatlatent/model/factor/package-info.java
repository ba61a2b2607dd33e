/**
 * The spatial factor model, in which indicators measured on areas load on a few spatially
 * correlated indices. See Hogan and Tchernis (2004), "Bayesian factor analysis for spatially
 * correlated data, with application to summarizing area-level material deprivation from census
 * data", Journal of the American Statistical Association 99.
 */
package spatlatent.model.factor;
