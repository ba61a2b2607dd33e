package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import spatlatent.field.AreaPrior;
import spatlatent.field.Precision;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.threads.Work;

/**
 * Draws the indices one area at a time. That hardly moves their smooth part, but renews their rough
 * part for a fifth of the cost of a factorisation. It is the rough part of which the data say
 * least, and which holds back the steps that are taken given the indices.
 */
record AreaGibbsStep(FactorData data, FactorState state, List<IndexPrecision> precisions) {
  void update(Rng rng) {
    double[][] errors = new double[state.variances().length][];
    Arrays.setAll(errors, state::errors);
    for (int f = 0; f < precisions.size(); f++) {
      update(state.factors().get(f), precisions.get(f).overMap(), errors, rng);
    }
  }

  private void update(Factor factor, Precision precision, double[][] errors, Rng rng) {
    Work.add(data.areas() * (30.0 + errors.length));
    int areas = data.areas();
    double[] dataPrecision = new double[areas];
    double[] pull = new double[areas];
    for (int j = 0; j < errors.length; j++) {
      double weight = factor.loadings()[j] / state.variances()[j];
      Vectors.addScaled(weight, errors[j], pull, areas);
      Vectors.addScaled(weight * factor.loadings()[j], data.mask(j), dataPrecision, areas);
    }
    double[] values = state.fieldValues(factor);
    AreaPrior prior = precision.byArea(values, 1, rng);
    double[] changes = rng.normals(areas);
    for (int area = 0; area < areas; area++) {
      double variance = 1 / (prior.curvature(area) + dataPrecision[area]);
      changes[area] =
          Math.sqrt(variance) * changes[area] + variance * (pull[area] - prior.slope(area));
      prior.move(area, changes[area]);
    }
    state.setFieldValues(factor, values);
    for (int j = 0; j < errors.length; j++) {
      Vectors.addProduct(-factor.loadings()[j], changes, data.mask(j), errors[j], areas);
    }
  }
}
