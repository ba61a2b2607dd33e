package spatlatent.mcmc;

/**
 * Something that is or is not true of a model and its data, and on which a {@link Plan} depends.
 *
 * @param words what it says to a user, such as "unequal weights"
 */
public record Condition(boolean holds, String words) {
  /** Returns its opposite, in other words. */
  public Condition otherwise(String opposite) {
    return new Condition(!holds, opposite);
  }
}
