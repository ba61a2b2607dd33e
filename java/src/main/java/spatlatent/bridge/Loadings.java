package spatlatent.bridge;

import spatlatent.alignment.LoadingAlignment;

/** What R asks of draws of loadings; see {@link LoadingAlignment}. */
public final class Loadings {
  private Loadings() {}

  public static Job rotations(double[] draws, int rows, int factors, boolean rotate) {
    return new Job(() -> LoadingAlignment.rotations(draws, rows, factors, rotate));
  }

  public static Job rotate(double[] draws, double[] rotations, int factors) {
    return new Job(() -> LoadingAlignment.rotate(draws, rotations, factors));
  }
}
