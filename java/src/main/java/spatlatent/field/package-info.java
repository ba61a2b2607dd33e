/**
 * Descriptions of spatial fields and their precision matrices: conditional autoregressions on
 * areas, and exact or nearest-neighbour Gaussian processes on sites. A field here is a prior. The
 * steps that update one given data belong in {@code latent} or in a model.
 */
package spatlatent.field;
