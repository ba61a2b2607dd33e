/** Densities with one time's index, or one cell's indices and errors, integrated out. */
package spatlatent.model.factor.likelihood;
