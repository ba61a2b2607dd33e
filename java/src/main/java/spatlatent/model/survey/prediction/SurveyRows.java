package spatlatent.model.survey.prediction;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.survey.SurveyModel;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemTables;
import spatlatent.model.survey.likelihood.LatentValues;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.likelihood.TraitLikelihood;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.summary.RowDraws;

/** Evaluates stored draws on some rows, whose traits and missing answers are integrated out. */
public final class SurveyRows implements RowDraws {
  /** A component that a row's answers rule out keeps this much, so that its logarithm is finite. */
  private static final double LEAST_EVIDENCE = 1e-17;

  private final SurveyPrior prior;
  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final double[] classEnds;
  private final boolean averagesGroups;
  private final Optional<Table> evidenceNodes;
  private final Optional<PopulationAnswers> population;

  /** Made on demand: the rule by which a sampler of these rows integrates. */
  private final Supplier<SurveyPass> samplersPass;

  /**
   * Reads the rows, and the accuracy of the "rule" that integrates over their traits, and any
   * "classEnds". With "averageGroups", the rows' own groups are averaged over. So are the
   * covariates of any rows "among", in a component's likelihood.
   */
  public SurveyRows(SurveySpec spec, NamedArrays arrays) {
    prior = SurveyPrior.from(spec, arrays);
    data = SurveyData.from(prior, arrays);
    state = new SurveyState(prior);
    classEnds = arrays.has("classEnds") ? arrays.get("classEnds") : new double[] {1};
    averagesGroups = arrays.has("averageGroups");
    evidenceNodes =
        Optional.of("evidenceNodes")
            .filter(arrays::has)
            .map(name -> arrays.table(name, data.rows()));
    NamedArrays rule = arrays.within("rule");
    var accuracy =
        new TraitAccuracy(
            rule.scalar("tolerance"), rule.scalar("spacing"), (int) rule.scalar("nodes"), false);
    pass = new SurveyPass(data, state, accuracy);
    population =
        Optional.of(arrays.within("among"))
            .filter(among -> among.has("area"))
            .map(among -> new PopulationAnswers(SurveyData.from(prior, among), state, accuracy));
    samplersPass = () -> new SurveyPass(data, state, new SurveyModel(spec, arrays).accuracy());
  }

  @Override
  public int rows() {
    return data.rows();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    if (averagesGroups) {
      state.averageOverGroups();
    }
    pass.prepare(false);
    population.ifPresent(PopulationAnswers::update);
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of(
        "logLikelihood",
        () -> byRow(pattern -> new double[] {logLikelihood(pattern)}),
        "samplingError",
        this::samplingErrors,
        "membership",
        () -> byRow(pattern -> byComponent(pass::membership)),
        "componentLikelihood",
        () -> byRow(pattern -> byComponent(k -> likelihoodIn(k, pattern))),
        "traitMoments",
        () -> byRow(pattern -> traitMoments()),
        "expectation",
        this::expectations,
        "latentResidual",
        this::latentResiduals,
        "traitDraw",
        this::traitDraws,
        "evidence",
        () -> byRow(this::evidence),
        "traitClass",
        this::traitClasses);
  }

  /** Returns some values for each row, by row first; the pass is at the row's pattern. */
  private double[] byRow(IntFunction<double[]> values) {
    double[] out = new double[0];
    Runs patterns = data.rowsOfPatterns();
    for (int pattern = 0; pattern < patterns.count(); pattern++) {
      pass.weigh(pattern);
      for (int row = patterns.start(pattern); row < patterns.end(pattern); row++) {
        double[] own = values.apply(pattern);
        out = row == 0 ? new double[own.length * rows()] : out;
        for (int column = 0; column < own.length; column++) {
          out[column * rows() + row] = own[column];
        }
      }
    }
    return out;
  }

  private double[] byComponent(IntToDoubleFunction value) {
    double[] values = new double[prior.components()];
    Arrays.setAll(values, value);
    return values;
  }

  /** In the answers' own units, which the samplers never see. */
  private double logLikelihood(int pattern) {
    return pass.logLikelihood() - data.logScale(pattern);
  }

  /** Returns each row's log likelihood by the sampler's rule, less that by this one. */
  private double[] samplingErrors() {
    SurveyPass sampled = samplersPass.get();
    sampled.prepare(false);
    return byRow(
        pattern -> {
          sampled.weigh(pattern);
          return new double[] {sampled.logLikelihood() - pass.logLikelihood()};
        });
  }

  /** Returns a pattern's log likelihood, up to a constant, by "evidenceNodes" or by component. */
  private double[] evidence(int pattern) {
    return evidenceNodes
        .map(
            nodes ->
                TraitEvidence.at(
                    pass,
                    state.traits.variance(0),
                    nodes.row(data.rowsOfPatterns().start(pattern))))
        .orElseGet(
            () -> byComponent(k -> Math.log(pass.membership(k) / pass.weight(k) + LEAST_EVIDENCE)));
  }

  private double likelihoodIn(int component, int pattern) {
    if (population.isPresent()) {
      return population.get().chance(component, item -> data.level(pattern, item));
    }
    return Math.exp(logLikelihood(pattern)) * pass.membership(component) / pass.weight(component);
  }

  @Override
  public List<String> columnNames(String quantity) {
    List<String> names = new ArrayList<>();
    for (int k = 0; "traitMoments".equals(quantity) && k < prior.components(); k++) {
      names.add("membership");
      names.addAll(Collections.nCopies(prior.factors(), "trait"));
      names.addAll(Collections.nCopies(prior.factors(), "square"));
    }
    return names;
  }

  /** Returns for each component its membership, and that times the traits and their squares. */
  private double[] traitMoments() {
    int size = prior.factors() + 1;
    DoubleBuffer out = DoubleBuffer.allocate(prior.components() * (2 * size - 1));
    for (int component = 0; component < prior.components(); component++) {
      double[] products = pass.moments(component, 1);
      out.put(products, 0, size);
      for (int trait = 1; trait < size; trait++) {
        out.put(products[Quadratic.at(size, trait, trait)]);
      }
    }
    return out.array();
  }

  /** Returns the chance of each of the {@link TraitClasses}. */
  private double[] traitClasses() {
    double[][] shares = TraitClasses.shares(data, pass, classEnds);
    return byRow(
        pattern -> {
          double[] chances = new double[shares.length];
          Vectors.addDots(
              pass.probabilities(0, 1), shares, shares.length, chances, shares[0].length);
          return chances;
        });
  }

  /** Returns for each coordinate what a row would be expected to answer if it were asked again. */
  private double[] expectations() {
    double[][][][] byGroup = new double[data.difGroups().count()][prior.components()][][];
    for (int group = 0; group < byGroup.length; group++) {
      ItemTables tables = pass.tables(group);
      Arrays.setAll(byGroup[group], component -> expectedAnswers(tables, component));
    }
    return byRow(
        pattern -> {
          double[][][] atNodes = byGroup[data.difGroups().of(pattern)];
          double[] expected = new double[prior.dims()];
          for (int component = 0; component < atNodes.length; component++) {
            int nodes = pass.tables().rule(component).count();
            Vectors.addDots(
                pass.probabilities(component, 1),
                atNodes[component],
                expected.length,
                expected,
                nodes);
          }
          return expected;
        });
  }

  /** By coordinate and node: a number, a level's chance, or the mean level, from 0 if binary. */
  private double[][] expectedAnswers(ItemTables tables, int component) {
    int nodes = tables.rule(component).count();
    double[][] values = new double[prior.dims()][nodes];
    for (Item item : prior.items()) {
      int first = item.firstDim();
      if (item.isNumeric()) {
        tables
            .rule(component)
            .predict(tables.items().coefficients[component][first], values[first]);
        Vectors.scale(prior.scales()[first], values[first], values[first], nodes);
        Vectors.shift(prior.centres()[first], values[first], nodes);
      }
      boolean nominal = item.kind() == Item.Kind.NOMINAL;
      Vectors.shift(item.thresholds() > 1 ? 1 : 0, values[first], nodes);
      for (int level = 1; level < item.levels(); level++) {
        double[] out = values[nominal ? first + level - 1 : first];
        Vectors.addScaled(
            nominal ? 1 : level, tables.table(item, component).probabilities(level), out, nodes);
      }
    }
    return values;
  }

  /** A row's component, 1 followed by its traits, and its latent values. */
  private record Drawn(int component, double[] traits, double[] values) {}

  /** Seeded by the draw, so that no result depends on the batches or the threads. */
  private double[] byDrawnRow(BiFunction<Drawn, Rng, double[]> result) {
    var rng = new Rng(Arrays.hashCode(state.toArray()), 0);
    return byRow(
        pattern -> {
          int component = pass.drawComponent(rng);
          double[] traits = pass.traitsAt(component, pass.drawNode(component, rng));
          double[] values = new double[prior.dims()];
          LatentValues.drawAll(
              data, pattern, prior.items(), pass.tables().items(), component, traits, values, rng);
          return result.apply(new Drawn(component, traits, values), rng);
        });
  }

  /** Returns the standardised errors of the latent values. */
  private double[] latentResiduals() {
    return byDrawnRow(
        (row, rng) -> {
          ItemParameters items = pass.tables().items();
          for (int dim = 0; dim < row.values.length; dim++) {
            row.values[dim] -= items.mean(row.component, dim, row.traits);
            row.values[dim] /= Math.sqrt(items.variances[dim]);
          }
          return row.values;
        });
  }

  /** Returns the component, and traits that were drawn again to take them off the lattice. */
  private double[] traitDraws() {
    TraitLikelihood form = TraitLikelihood.byComponent(prior)[0];
    return byDrawnRow(
        (row, rng) -> {
          ItemParameters items = pass.tables().items();
          pass.startForm(form, row.component);
          for (int dim = 0; dim < row.values.length; dim++) {
            if (!Double.isNaN(row.values[dim])) {
              double[] own = items.coefficients[row.component][dim];
              form.add(row.values[dim], own, 1 / items.variances[dim], 0);
            }
          }
          form.logMarginal();
          form.drawTraits(row.traits, rng);
          row.traits[0] = row.component;
          return row.traits;
        });
  }
}
