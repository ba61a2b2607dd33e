package spatlatent.model.survey.steps;

/**
 * The live label and traits of each row of an augmented survey.
 *
 * @param traits by row: 1, and then its traits
 */
public record RowTraits(int[] labels, double[][] traits) {}
