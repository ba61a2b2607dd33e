/**
 * A regression of a later outcome on another fit's latent variable: an index, a trait or a
 * component. That fit enters only as fixed evidence about each latent value, so the outcome cannot
 * change what the variable means. See Bakk and Kuha (2018), "Two-step estimation of models between
 * latent classes and external variables", Psychometrika 83.
 */
package spatlatent.model.outcome;
