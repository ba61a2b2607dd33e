package spatlatent.model.outcome;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.latent.Terms;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.observation.Measurement;

/** The rows, cut into blocks, and the first fit's evidence about their latent values. */
final class OutcomeData {
  /**
   * Consecutive rows.
   *
   * @param estimates of the outcome's true values
   * @param levels the outcome's regressors at each level of the latent variable
   * @param latent the regressors of the latent variable
   * @param evidence by node and row, the log likelihood of the first fit's data
   * @param nodes by node and row, a trait's values
   */
  record Block(
      int[] range,
      double[] estimates,
      double[] weights,
      List<RegressorBlock> levels,
      RegressorBlock latent,
      double[][] evidence,
      double[][] nodes) {
    int rows() {
      return range.length;
    }
  }

  final int rows;
  final List<Measurement> measurements;
  final List<Block> blocks = new ArrayList<>();

  /** By coefficient, a typical size if it multiplies an index, and otherwise 0. */
  final double[] slopeUnits;

  /** An index belongs to areas, and so does its evidence. */
  final Optional<IndexEvidence> index;

  /**
   * Reads the rows' "area", {@link Measurement}s and any "weight"; the "slopeUnits"; the
   * "regressors" and any "offset" in the scopes "level0" and on; and "latent.regressors",
   * "evidence" and any "nodes", which for an index are by area.
   */
  OutcomeData(OutcomeSpec spec, NamedArrays arrays) {
    RowUnits units = RowUnits.from(arrays);
    rows = units.rows();
    slopeUnits = arrays.get("slopeUnits");
    measurements = Measurement.from(arrays, rows);
    boolean byArea = spec.latent() == OutcomeSpec.Kind.INDEX;
    int owners = byArea ? (int) arrays.scalar("areas") : rows;
    Table latent = arrays.within("latent").table("regressors", owners);
    index =
        byArea
            ? Optional.of(new IndexEvidence(arrays.table("evidence", owners), latent))
            : Optional.empty();
    Table latentByRow = byArea ? latent.select(arrays.integers("area")) : latent;
    Table evidence = byArea ? new Table(new double[rows], rows) : arrays.table("evidence", rows);
    Table nodes = new Table(arrays.has("nodes") ? arrays.get("nodes") : new double[0], rows);
    List<Table> levels =
        IntStream.range(0, spec.levels())
            .mapToObj(level -> Terms.regressorsFrom(arrays.within("level" + level), rows))
            .toList();
    SamplingWeights weights = SamplingWeights.from(arrays, rows);
    for (int[] range : RegressorBlock.ranges(rows)) {
      blocks.add(
          new Block(
              range,
              Arrays.stream(range).mapToDouble(measurements.get(0)::estimate).toArray(),
              weights.select(range).values(),
              levels.stream().map(own -> new RegressorBlock(own, units, range)).toList(),
              new RegressorBlock(latentByRow, units, range),
              evidence.columnsOf(range),
              nodes.columnsOf(range)));
    }
  }

  int terms() {
    return slopeUnits.length;
  }

  /** Returns the coefficients that multiply an index, or else all the others. */
  int[] terms(boolean slopes) {
    return IntStream.range(0, terms()).filter(term -> slopeUnits[term] > 0 == slopes).toArray();
  }
}
