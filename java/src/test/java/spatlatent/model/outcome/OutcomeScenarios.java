package spatlatent.model.outcome;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spatlatent.field.FieldSpec;
import spatlatent.latent.FieldSteps;
import spatlatent.layout.StartingValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.outcome.OutcomeSpec.Kind;
import spatlatent.observation.ErrorFamily;
import spatlatent.testing.Fault;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Invariance;
import spatlatent.testing.Maps;
import spatlatent.testing.Recorded;
import spatlatent.testing.Scenario;
import spatlatent.testing.SplitRows;

/** The models on which an outcome's regression is proved whole. */
public final class OutcomeScenarios {
  private static final double WRONG = 2.5;
  private static final int ROWS = 14;
  private static final FieldSpec NONE = FieldSpec.NONE;

  /** The deviation of the one measurement that stands for a first fit's data. */
  private static final double NOISE = 0.6;

  static final List<Case> CASES =
      List.of(
          new Case("an index", Kind.INDEX, Recorded.EXACT, NONE, ROWS),
          new Case(
              "counts on an index, with a field",
              Kind.INDEX,
              Recorded.POISSON,
              FieldSpecs.INTRINSIC,
              ROWS),
          new Case("a trait", Kind.TRAIT, Recorded.EXACT, NONE, ROWS),
          new Case("components, many rows", Kind.COMPONENT, Recorded.EXACT, NONE, 150),
          new Case(
              "components, with fields",
              Kind.COMPONENT,
              Recorded.BINOMIAL,
              FieldSpecs.INDEPENDENT,
              ROWS));

  private OutcomeScenarios() {}

  public static List<Scenario> all() {
    return CASES.stream()
        .map(
            own ->
                new Scenario(
                    "outcome: " + own.name, (thresholds, fault, rng) -> own.subject(fault, rng)))
        .toList();
  }

  /** Binomial counts have no errors. Every row is listed twice, with weights that add to 1. */
  record Case(String name, Kind kind, Recorded way, FieldSpec field, int rows) {
    OutcomeSpec spec() {
      ErrorFamily counted = way == Recorded.POISSON ? ErrorFamily.LATENT : ErrorFamily.NONE;
      return new OutcomeSpec(
          kind,
          kind == Kind.COMPONENT ? 3 : 2,
          way == Recorded.EXACT ? ErrorFamily.NORMAL : counted,
          field,
          kind == Kind.INDEX ? FieldSpecs.PROPER : field,
          false);
    }

    NamedArrays priors(double widening) {
      NamedArrays arrays = Maps.awkwardArrays();
      NamedArrays latent = arrays.within("latent");
      Maps.awkwardArrays().names().forEach(own -> latent.put(own, arrays.get(own)));
      putNormal(
          arrays.within("means").within("outcome0"),
          "coefficient",
          spec().levels() + 1,
          0.5 * widening);
      putNormal(latent, "coefficient", 2, 0.4 * widening);
      putNormal(latent, "logSpread", kind == Kind.TRAIT ? 1 : 0, 0.2);
      for (String own : List.of("means.error", "means.field", "latent.field")) {
        arrays.put(own + "Df", 8);
        arrays.put(own + "Scale", 3 * widening);
      }
      if (way == Recorded.BINOMIAL) {
        arrays.put("means.errorUnit", 0);
        arrays.put("means.errorFloor", 0);
      }
      latent.put("parameterRange", 0, 1, 0);
      return arrays;
    }

    private static void putNormal(NamedArrays arrays, String name, int size, double deviation) {
      double[] precision = new double[size * size];
      IntStream.range(0, size)
          .forEach(i -> precision[i * (size + 1)] = 1 / (deviation * deviation));
      arrays.put(name + "Mean", new double[size]);
      arrays.put(name + "Precision", precision);
    }

    OutcomeState drawTruth(Rng rng) {
      var prior = OutcomePrior.from(spec(), priors(1));
      var truth = new OutcomeState(prior);
      prior.coefficients().draw(truth.means.response(0).coefficients(), rng);
      truth.latent.forEach(
          own -> prior.latentCoefficients().draw(own.response(0).coefficients(), rng));
      truth.fields().forEach(own -> new FieldSteps(own.prior()).drawPrior(own, rng));
      Arrays.setAll(truth.logSpread, i -> 0.2 * rng.normal());
      if (way != Recorded.BINOMIAL) {
        truth.setErrors(prior.errors().draw(rng));
      }
      return truth;
    }

    private static double covariate(int owner) {
      return Math.cos(2.0 * owner);
    }

    /** An intercept, the latent variable's columns, and the covariate. */
    private double[] regressors(int row, double latent) {
      return kind == Kind.COMPONENT
          ? new double[] {1, latent == 1 ? 1 : 0, latent == 2 ? 1 : 0, covariate(row)}
          : new double[] {1, latent, covariate(row)};
    }

    private double drawLatent(OutcomeState truth, int owner, Rng rng) {
      double[] means =
          truth.latent.stream()
              .mapToDouble(
                  own ->
                      own.response(0).at(new double[] {1, covariate(owner)}, owner % Maps.AREAS, 0))
              .toArray();
      return switch (kind) {
        case INDEX -> means[0];
        case TRAIT -> means[0] + Math.exp(truth.logSpread[0]) * rng.normal();
        case COMPONENT -> rng.categoryOfLogs(new double[] {0, means[0], means[1]}, 3);
      };
    }

    private double[] nodes(double measured) {
      return kind == Kind.TRAIT
          ? IntStream.rangeClosed(-7, 7).mapToDouble(i -> 0.8 * measured + 0.35 * i).toArray()
          : new double[] {0, 1, 2};
    }

    private double[] evidence(double measured) {
      double reliability = 1 / (1 + NOISE * NOISE);
      return kind == Kind.INDEX
          ? new double[] {reliability * measured, reliability}
          : Arrays.stream(nodes(measured))
              .map(node -> -0.5 * Math.pow((measured - node) / NOISE, 2))
              .toArray();
    }

    private static double[] byColumn(int count, IntFunction<double[]> rowAt) {
      double[][] listed = IntStream.range(0, count).mapToObj(rowAt).toArray(double[][]::new);
      double[] values = new double[count * listed[0].length];
      Arrays.setAll(values, at -> listed[at % count][at / count]);
      return values;
    }

    /** A fault in the likelihood shifts the outcomes. */
    NamedArrays simulate(OutcomeState truth, Fault fault, Rng rng) {
      int owners = kind == Kind.INDEX ? Maps.AREAS : rows;
      double[] latent =
          IntStream.range(0, owners).mapToDouble(owner -> drawLatent(truth, owner, rng)).toArray();
      double[] measured =
          Arrays.stream(latent).map(value -> value + NOISE * rng.normal()).toArray();
      NamedArrays arrays = priors(fault == Fault.PRIOR ? WRONG : 1);
      double deviation =
          way == Recorded.BINOMIAL ? 0 : Math.sqrt(truth.errors().matrix().get(0, 0));
      double[] values = new double[rows];
      Arrays.setAll(
          values,
          row ->
              truth.means.response(0).at(regressors(row, latent[row % owners]), row % Maps.AREAS, 0)
                  + deviation * rng.normal());
      arrays.put("outcomes", values);
      Recorded.record(arrays, List.of(way), fault == Fault.LIKELIHOOD ? 1 : 0, rng);
      arrays.put("area", IntStream.range(0, rows).mapToDouble(row -> row % Maps.AREAS).toArray());
      return withEvidence(SplitRows.of(arrays), measured);
    }

    private NamedArrays withEvidence(NamedArrays split, double[] measured) {
      int owners = measured.length;
      int listed = kind == Kind.INDEX ? owners : 2 * rows;
      split.put("evidence", byColumn(listed, at -> evidence(measured[at % owners])));
      split.put("nodes", byColumn(2 * rows, at -> nodes(measured[at % owners])));
      split.put(
          "latent.regressors", byColumn(listed, at -> new double[] {1, covariate(at % owners)}));
      for (int level : IntStream.range(0, spec().levels()).toArray()) {
        split.put(
            "level" + level + ".regressors",
            byColumn(2 * rows, at -> regressors(at % rows, level)));
      }
      split.put(
          "slopeUnits",
          kind == Kind.INDEX ? new double[] {0, 1, 0} : new double[spec().levels() + 1]);
      split.put("pooledCoefficients", new double[spec().levels() + 1]);
      split.put("pooledVariances", 1);
      return split;
    }

    /**
     * The chain fits its proposals before it is put at the truth, so that they do not depend on
     * that.
     */
    Scenario.Subject subject(Fault fault, Rng rng) {
      OutcomeState truth = drawTruth(rng);
      NamedArrays arrays = simulate(truth, fault, rng);
      List<OutcomeChain> made = new ArrayList<>();
      Supplier<OutcomeChain> chain =
          () -> {
            if (made.isEmpty()) {
              made.add(new OutcomeModel(spec(), arrays).newChain(rng));
              made.get(0).start(StartingValues.none());
              made.get(0).read(DoubleBuffer.wrap(truth.toArray()));
            }
            return made.get(0);
          };
      Supplier<double[]> draw =
          () -> made.isEmpty() ? truth.toArray() : made.get(0).layout().draw();
      Supplier<double[]> statistics = () -> statistics(draw.get(), arrays);
      return new Scenario.Subject(
          new Invariance.Trial(() -> chain.get().step(), statistics), () -> chain.get().plan());
    }

    /** Every parameter that can move, and the outcomes' log likelihood. */
    private double[] statistics(double[] draw, NamedArrays arrays) {
      var evaluated = new OutcomeRows(spec(), arrays);
      evaluated.read(DoubleBuffer.wrap(draw));
      double[] fit = {Vectors.mean(evaluated.quantities().get("logLikelihood").get())};
      return Vectors.concatenate(
          Arrays.copyOfRange(draw, way == Recorded.BINOMIAL ? 1 : 0, draw.length), fit);
    }
  }
}
