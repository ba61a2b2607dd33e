package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SurrogateTransition;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitRule;
import spatlatent.threads.Workers;

/**
 * Adds one line in a single trait to all of a nominal item's latent means, in one component. That
 * decides little but where along the trait the component gives the first level. It can be at either
 * end or nowhere, while other components take the rest of those rows, and in a large survey deep
 * valleys lie between such modes.
 *
 * <p>The log of the {@link MarginalItemLikelihood} is a sum over the nodes, each term a function of
 * the shift at its node. Those are tabulated, a long chain with wide proposals runs on the table,
 * and one exact evaluation corrects it: a {@link SurrogateTransition}.
 */
public final class CommonShiftStep implements Kernel {
  /**
   * Where more of a component's rows give the first level, the Hamiltonian step moves the shift
   * well.
   */
  private static final double MOST_FIRST_ROWS = 200;

  /**
   * The table's range for the mean of the latent means. Below it the first level is all but
   * certain, and above it all but impossible.
   */
  private static final double LOWEST = -10;

  private static final double SPACING = 1.0 / 3;
  private static final int POINTS = 43;

  /**
   * These cost about as much as the table, and find a mode that is a hundredth of the range wide.
   */
  private static final int PROPOSALS = 6000;

  /** The proposals' deviations run from a mode's width to the distance between modes. */
  private static final double LEAST_DEVIATION = 0.05;

  private static final double GREATEST_DEVIATION = 3;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final MarginalItemLikelihood likelihood;
  private final List<Item> nominals;
  private final int leading;
  private final Predicate<Item> movedOtherwise;

  /** Each is a component times the number of nominal items, plus an item's index among those. */
  private int[] chosen = new int[0];

  /** Takes a test for the items whose shifts another step moves as well as this one could. */
  public CommonShiftStep(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      int leading,
      Predicate<Item> movedOtherwise) {
    this.movedOtherwise = movedOtherwise;
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.leading = leading;
    likelihood = new MarginalItemLikelihood(data, state, pass);
    nominals = state.prior.nominalItems();
  }

  /** Updates one of the shifts that warm-up chose. */
  @Override
  public Move step(Rng rng) {
    if (chosen.length == 0) {
      return Move.NONE;
    }
    int pair = chosen[rng.index(chosen.length)];
    return update(pair / nominals.size(), nominals.get(pair % nominals.size()), rng);
  }

  public void updateAll(Rng rng) {
    for (int component = 0; component < leading; component++) {
      for (Item item : nominals) {
        update(component, item, rng);
      }
    }
  }

  private Move update(int component, Item item, Rng rng) {
    likelihood.drawNodes(component, item, rng);
    var shift =
        new Shift(
            component, item, state.prior.coefficients().draw(item, state.items, k -> true, rng));
    Line start = shift.lineAt(shift.start);
    Move move =
        new SurrogateTransition<>(PROPOSALS, shift::stepOnTable, shift::errorAt)
            .step(start, shift.errorAt(start), end -> {}, rng);
    if (!move.anyAccepted()) {
      shift.moveTo(shift.start);
    }
    return move;
  }

  @Override
  public void beginTuning() {
    double[] firstRows = new double[leading * nominals.size()];
    pass.prepare(false);
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      for (int pair = 0; pair < firstRows.length; pair++) {
        if (data.level(pattern, nominals.get(pair % nominals.size())) == 0) {
          firstRows[pair] += data.size(pattern) * pass.membership(pair / nominals.size());
        }
      }
    }
    chosen =
        IntStream.range(0, firstRows.length)
            .filter(pair -> firstRows[pair] < MOST_FIRST_ROWS)
            .filter(pair -> !movedOtherwise.test(nominals.get(pair % nominals.size())))
            .toArray();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("chosen", Arrays.stream(chosen).asDoubleStream().toArray());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    chosen = in.integers("chosen");
  }

  /** An intercept and a slope, with their log posterior by the table. */
  private record Line(double[] coefficients, double height) {}

  /** The item's coefficients as a function of their mean line: its intercept and its slope. */
  private final class Shift {
    private final int component;
    private final Item item;
    private final double[][] live;
    private final double[][] original;
    private final double[] start = new double[2];
    private final double[] traits;

    /** The line's normal prior, given the coordinates' departures from it. */
    private final double[] priorMeans = new double[2];

    private final double[] priorPrecisions = new double[2];

    /** By point and node. It does not depend on the line, as the chain on it requires. */
    private final double[][] table = new double[POINTS][];

    Shift(int component, Item item, CoefficientPrior.Variances variances) {
      this.component = component;
      this.item = item;
      int first = item.firstDim();
      live = state.items.of(component, item);
      original = Arrays.stream(live).map(double[]::clone).toArray(double[][]::new);
      TraitRule rule = pass.tables().rule(component);
      traits = Arrays.copyOf(rule.nodes(0), rule.count());
      for (int column = 0; column < start.length; column++) {
        double pull = 0;
        for (int dim = 0; dim < live.length; dim++) {
          double precision = 1 / variances.at(first + dim, column);
          start[column] += live[dim][column] / live.length;
          priorPrecisions[column] += precision;
          pull +=
              precision
                  * (state.prior.coefficients().centre(first + dim, column) - live[dim][column]);
        }
        priorMeans[column] = start[column] + pull / priorPrecisions[column];
      }
      for (int point = 0; point < POINTS; point++) {
        Workers.stopIfCancelled();
        moveTo(LOWEST + point * SPACING, 0);
        table[point] = likelihood.logByNode(component, item);
      }
    }

    void moveTo(double... line) {
      for (int dim = 0; dim < live.length; dim++) {
        for (int column = 0; column < line.length; column++) {
          live[dim][column] = original[dim][column] + (line[column] - start[column]);
        }
      }
    }

    /** Moves to a line, and returns how far the log likelihood there exceeds the table's. */
    double errorAt(Line line) {
      moveTo(line.coefficients);
      return likelihood.log(component, item) - interpolate(line.coefficients);
    }

    Line lineAt(double... coefficients) {
      return new Line(coefficients, logPrior(coefficients) + interpolate(coefficients));
    }

    Line stepOnTable(Line from, Rng rng) {
      double deviation =
          LEAST_DEVIATION * Math.pow(GREATEST_DEVIATION / LEAST_DEVIATION, rng.uniform());
      Line proposal =
          lineAt(
              from.coefficients[0] + deviation * rng.normal(),
              from.coefficients[1] + deviation * rng.normal());
      return proposal.height - from.height > Math.log(rng.uniform()) ? proposal : from;
    }

    private double logPrior(double[] line) {
      double sum = 0;
      for (int column = 0; column < line.length; column++) {
        double departure = line[column] - priorMeans[column];
        sum -= 0.5 * priorPrecisions[column] * departure * departure;
      }
      return sum;
    }

    /** Takes each node's term from a parabola through the nearest three points. */
    private double interpolate(double[] line) {
      double sum = 0;
      for (int node = 0; node < traits.length; node++) {
        double place = Math.min(POINTS - 1, (line[0] + line[1] * traits[node] - LOWEST) / SPACING);
        int middle = Math.max(1, Math.min(POINTS - 2, (int) (place + 0.5)));
        double t = Math.max(-1, place - middle);
        double below = table[middle - 1][node];
        double at = table[middle][node];
        double above = table[middle + 1][node];
        sum += at + 0.5 * t * (above - below + t * (above - 2 * at + below));
      }
      return sum;
    }
  }
}
