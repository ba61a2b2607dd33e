package spatlatent.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.function.Function;
import org.junit.jupiter.api.Test;
import spatlatent.math.Rng;
import spatlatent.testing.Invariance.Trial;

class InvarianceTest {
  /** Redraws the first of two standard normals, and claims this many of them. */
  private static Function<Rng, Trial> redrawFirst(double scale, int claimed) {
    return rng -> {
      double[] x = rng.normals(2);
      return new Trial(() -> x[0] = scale * rng.normal(), x::clone, out -> out.put(x, 0, claimed));
    };
  }

  private static String failure(int claimed) {
    return assertThrows(
            AssertionError.class,
            () -> Invariance.check(redrawFirst(1, claimed), redrawFirst(2, claimed)))
        .getMessage()
        .split(" ==>")[0];
  }

  @Test
  void aStepMustMoveEachValueThatItClaimsAndMustClaimOne() {
    Invariance.check(redrawFirst(1, 1), redrawFirst(2, 1));
    assertEquals("of 2 claimed values, these seldom moved: [1]", failure(2));
    assertEquals("the step seldom moved", failure(0));
  }
}
