package spatlatent.latent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * An orthonormal basis of the momenta that would break a field's zero sums. A map may have many
 * small pieces, whose directions stay sparse if they come first.
 */
final class ForbiddenMomenta {
  /** A direction is kept sparse if under this share of it is not zero. */
  private static final double SPARSE_SHARE = 0.1;

  /** A unit vector, whose positions are empty if it is dense. */
  private record Direction(int[] positions, double[] values) {
    void removeFrom(double[] momentum) {
      Work.add(values.length);
      double overlap = positions.length == 0 ? Vectors.dot(values, momentum, momentum.length) : 0;
      for (int i = 0; i < positions.length; i++) {
        overlap += values[i] * momentum[positions[i]];
      }
      addTo(momentum, -overlap);
    }

    void addTo(double[] momentum, double multiple) {
      if (positions.length == 0) {
        Vectors.addScaled(multiple, values, momentum, momentum.length);
      }
      for (int i = 0; i < positions.length; i++) {
        momentum[positions[i]] += multiple * values[i];
      }
    }
  }

  private final List<Direction> basis = new ArrayList<>();
  private double logWidth;

  void clear() {
    basis.clear();
    logWidth = 0;
  }

  /** Extends the basis by a direction, which it consumes. */
  void add(double[] direction) {
    project(direction);
    double length = Math.sqrt(Vectors.dot(direction, direction, direction.length));
    Vectors.scale(1 / length, direction, direction, direction.length);
    logWidth += Math.log(length);
    int[] positions = nonZero(direction);
    basis.add(
        positions.length < SPARSE_SHARE * direction.length
            ? new Direction(
                positions, Arrays.stream(positions).mapToDouble(i -> direction[i]).toArray())
            : new Direction(new int[0], direction));
  }

  /** A stream would take a tenth of a step on a map with many islands. */
  private static int[] nonZero(double[] values) {
    int[] positions = new int[values.length];
    int count = 0;
    for (int i = 0; i < values.length; i++) {
      positions[count] = i;
      count += values[i] != 0 ? 1 : 0;
    }
    return Arrays.copyOf(positions, count);
  }

  void project(double[] momentum) {
    for (Direction direction : basis) {
      direction.removeFrom(momentum);
    }
  }

  /** Draws a standard normal vector within these directions. */
  double[] draw(int length, Rng rng) {
    double[] values = new double[length];
    basis.forEach(direction -> direction.addTo(values, rng.normal()));
    return values;
  }

  /** Returns the log volume that the directions spanned as they were given. */
  double logWidth() {
    return logWidth;
  }
}
