/**
 * Sampling designs: the rows' weights, the variance of a total over units and strata, and the
 * stretch that gives a weighted posterior's draws the design's spread.
 */
package spatlatent.design;
