package spatlatent.model.factor.steps;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.Simulated.Gaps;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.likelihood.SurrogateLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;

class SurrogateStepTest {
  @ParameterizedTest
  @MethodSource("spatlatent.model.factor.Simulated#loneFactors")
  void surrogateDiffersFromTheCollapsedLikelihoodOnlyByAConstant(FactorSpec spec) {
    var rng = new Rng(1, 0);
    FactorPrior prior = Simulated.prior(spec);
    var simulated = new Simulated(prior, Gaps.AREA, Fault.NONE, rng);
    var exact = new CollapsedLikelihood(prior, simulated.data, simulated.state);
    exact.select(simulated.state.factors().get(0));
    var surrogate =
        new SurrogateLikelihood(prior, simulated.data, new FieldTable(prior, simulated.data));
    double[] gaps = new double[20];
    for (int i = 0; i < gaps.length; i++) {
      double[] loadings = rng.normals(3);
      double[] variances = Arrays.stream(rng.normals(3)).map(Math::exp).toArray();
      double logit = prior.field().hasParameter() ? i - 4.1 : 0;
      gaps[i] =
          surrogate.evaluate(loadings, variances, logit)
              - exact.evaluate(loadings, variances, prior.newPrecision().at(logit));
      assertEquals(gaps[0], gaps[i], 1e-4);
    }
  }

  /** The table is of other data and another field, so that only the correction makes it right. */
  @Test
  void isInvariantOnAWrongSurrogateButNotWithoutTheCorrection() {
    Invariance.check(
        trials(true, Fault.NONE),
        trials(false, Fault.NONE),
        trials(true, Fault.PRIOR),
        trials(true, Fault.LIKELIHOOD));
  }

  private static Function<Rng, Trial> trials(boolean corrects, Fault fault) {
    FactorPrior prior = Simulated.prior(Simulated.CAR);
    FactorPrior assumed = Simulated.prior(Simulated.CAR, 1, fault);
    FactorPrior flat = Simulated.prior(Simulated.INDEPENDENT);
    return rng -> {
      var s = new Simulated(prior, Gaps.AREA, fault, rng);
      Vectors.scale(1.25, s.outcomes, s.arrays.get("outcomes"), s.outcomes.length);
      var table = new FieldTable(flat, new FactorData(s.arrays)).coarse();
      var sampler = new SurrogateStep(assumed, s.data, s.state, table);
      var tuning = new NamedArrays();
      sampler.saveTuning(tuning);
      tuning.put("surrogate.stepSize", 0.3);
      sampler.restoreTuning(tuning);
      if (!corrects) {
        sampler.beginTuning();
      }
      return new Trial(
          () -> {
            sampler.step(rng);
            if (!corrects) {
              sampler.completeDraw(rng);
            }
          },
          s::statistics,
          out -> out.put(s.state.toArray()));
    };
  }
}
