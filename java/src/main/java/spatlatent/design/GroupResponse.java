package spatlatent.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.latent.Information;
import spatlatent.latent.JointCoordinates;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * How the groups' effects follow the areas' and the globals, in a normal approximation to the
 * posterior. Given those, each group is independent of the others.
 */
final class GroupResponse {
  private final JointCoordinates coordinates;
  private final int[] groupColumns;
  private final int[] areaColumns;

  /** By pair and group column: its fall as the pair's area columns, and then the globals, rise. */
  private final double[][][] slopes;

  /** Takes the likelihood's information, and the groups' covariances from the coordinates. */
  GroupResponse(JointCoordinates coordinates, Information information, SamplingDesign design) {
    this.coordinates = coordinates;
    groupColumns =
        IntStream.range(0, coordinates.columns()).filter(coordinates::isByGroup).toArray();
    areaColumns =
        IntStream.range(0, coordinates.columns()).filter(c -> !coordinates.isByGroup(c)).toArray();
    int[] groups = design.units().crossing().groups();
    slopes = new double[groupColumns.length == 0 ? 0 : groups.length][][];
    if (slopes.length == 0) {
      return;
    }
    DMatrixRMaj[] precisions = priorPrecisions();
    for (int pair = 0; pair < groups.length; pair++) {
      precisions[groups[pair]] =
          Dense.plus(precisions[groups[pair]], 1, block(information, pair, groupColumns));
    }
    int[] rest =
        IntStream.concat(
                Arrays.stream(areaColumns),
                IntStream.range(
                    coordinates.columns(), coordinates.columns() + coordinates.globals()))
            .toArray();
    Arrays.setAll(
        slopes,
        pair ->
            Dense.times(Dense.inverse(precisions[groups[pair]]), block(information, pair, rest))
                .get2DData());
  }

  private DMatrixRMaj[] priorPrecisions() {
    var precisions = new DMatrixRMaj[coordinates.units(groupColumns[0])];
    Arrays.setAll(precisions, group -> new DMatrixRMaj(groupColumns.length, groupColumns.length));
    int first = 0;
    for (MultivariateField field : coordinates.fields()) {
      int size = field.prior().byGroup() ? field.prior().dimension() : 0;
      for (int group = 0; group < precisions.length; group++) {
        for (int entry = 0; entry < size * size; entry++) {
          precisions[group].set(
              first + entry / size,
              first + entry % size,
              field.precision().diagonal(group) * field.covariance().precision().get(entry));
        }
      }
      first += size;
    }
    return precisions;
  }

  /** Returns a pair's information between its group columns and some variables. */
  private DMatrixRMaj block(Information information, int pair, int[] variables) {
    var block = new DMatrixRMaj(groupColumns.length, variables.length);
    for (int i = 0; i < groupColumns.length; i++) {
      for (int j = 0; j < variables.length; j++) {
        int one = groupColumns[i];
        block.set(
            i,
            j,
            information.atArea(pair, Math.min(one, variables[j]), Math.max(one, variables[j])));
      }
    }
    return block;
  }

  /** Adds to the groups' deviations a multiple of what the other deviations lead one to expect. */
  void add(double multiple, double[] deviations) {
    double[] rest = new double[areaColumns.length + coordinates.globals()];
    System.arraycopy(
        deviations, coordinates.fieldValues(), rest, areaColumns.length, coordinates.globals());
    for (int pair = 0; pair < slopes.length; pair++) {
      for (int j = 0; j < areaColumns.length; j++) {
        rest[j] = deviations[coordinates.index(areaColumns[j], pair)];
      }
      for (int i = 0; i < groupColumns.length; i++) {
        deviations[coordinates.index(groupColumns[i], pair)] -=
            multiple * Vectors.dot(slopes[pair][i], rest, rest.length);
      }
    }
  }
}
