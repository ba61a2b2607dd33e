/**
 * The rules that integrate a survey's traits out. They add to the general lattice a graded one for
 * sharp items, a coarser one for gradients, and what a pass over the answers needs of the nodes.
 */
package spatlatent.model.survey.quadrature;
