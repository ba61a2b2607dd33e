/** Densities with a factor's index, or a cell's errors, integrated out. */
package spatlatent.model.factor.likelihood;
