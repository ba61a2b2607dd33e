/** Results by row from stored draws. */
package spatlatent.model.factor.prediction;
