/** The likelihood of a factor over time, with its index integrated out. */
package spatlatent.model.factor.time;
