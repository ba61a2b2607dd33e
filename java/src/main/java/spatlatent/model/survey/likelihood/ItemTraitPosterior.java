package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Work;

/**
 * The joint density of the items' coefficients and thresholds and of every row's traits, given the
 * labels. Latent values are integrated out, except for the largest of a nominal answer.
 *
 * <p>A point holds the {@link ItemBlock}s, and then the traits by component, factor and row.
 */
public final class ItemTraitPosterior implements DifferentiableDensity {
  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPrior prior;
  private final List<ItemBlock> blocks;
  private final int[] patternOf;
  private final CoefficientPrior.Variances[] priorVariances;

  /** By component: its rows. */
  private final int[][] members;

  // By component and coordinate, for those of each kind.
  private final CensoredAnswers[][] normals;
  private final OrdinalAnswers[][] ordinals;

  // By factor, for one component's rows.
  private final double[][] traits;
  private final double[][] traitGradients;

  /** For one component's rows: a coordinate's means, and then the derivatives by them. */
  private final double[] work;

  private final double[][] scratch;

  public ItemTraitPosterior(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    prior = state.prior;
    blocks = ItemBlock.listFor(prior);
    patternOf = data.patternOfRows();
    priorVariances = new CoefficientPrior.Variances[prior.items().size()];
    members = new int[prior.components()][];
    normals = new CensoredAnswers[prior.components()][prior.dims()];
    ordinals = new OrdinalAnswers[prior.components()][prior.dims()];
    traits = new double[prior.factors()][data.rows()];
    traitGradients = new double[prior.factors()][data.rows()];
    work = new double[data.rows()];
    scratch = OrdinalAnswers.newScratch(data.rows());
  }

  public List<ItemBlock> blocks() {
    return blocks;
  }

  public int itemParameters() {
    return blocks.get(blocks.size() - 1).end();
  }

  public int dimension() {
    return itemParameters() + data.rows() * prior.factors();
  }

  public int size(int component) {
    return members[component].length;
  }

  /** Returns where a component's values of one factor begin in a point. */
  public int firstTrait(int component, int factor) {
    int earlier = IntStream.range(0, component).map(this::size).sum();
    return itemParameters() + earlier * prior.factors() + factor * size(component);
  }

  /** Returns the largest latent values of a nominal item in a component's rows, or NaN. */
  public double[] largestValues(ItemBlock block, int component) {
    return normals[component][block.dim()].values();
  }

  public double priorVariance(ItemBlock block, int column) {
    return priorVariances[block.item().index()].at(block.dim(), column);
  }

  /**
   * Takes the labels, draws what else the density is given, and sets the current point. Each row's
   * traits follow a 1.
   */
  public void condition(int[] labels, double[][] rowTraits, double[] point, Rng rng) {
    for (Item item : prior.items()) {
      priorVariances[item.index()] = prior.coefficients().draw(item, state.items, k -> true, rng);
    }
    blocks.forEach(block -> block.read(state.items, point));
    Arrays.setAll(
        members, k -> IntStream.range(0, labels.length).filter(row -> labels[row] == k).toArray());
    for (int k = 0, next = itemParameters(); k < members.length; k++) {
      for (Item item : prior.items()) {
        gatherAnswers(item, k, rowTraits, rng);
      }
      for (int factor = 0; factor < traits.length; factor++) {
        for (int row : members[k]) {
          point[next++] = rowTraits[row][factor + 1];
        }
      }
    }
  }

  private void gatherAnswers(Item item, int component, double[][] rowTraits, Rng rng) {
    int[] rows = members[component];
    double[] answers =
        Arrays.stream(rows).mapToDouble(row -> data.value(patternOf[row], item)).toArray();
    if (item.kind() == Item.Kind.ORDINAL) {
      ordinals[component][item.firstDim()] = new OrdinalAnswers(answers, item.levels(), scratch);
      return;
    }
    double[] values = answers.clone();
    for (int i = 0; !item.isNumeric() && i < rows.length; i++) {
      if (answers[i] > 0) {
        values[i] =
            LatentValues.drawChosen(
                item, (int) answers[i], state, component, rowTraits[rows[i]], rng);
      }
    }
    for (int dim = 0; dim < item.dims(); dim++) {
      boolean[] censored = new boolean[rows.length];
      for (int i = 0; i < rows.length; i++) {
        censored[i] = !item.isNumeric() && answers[i] != dim + 1;
      }
      normals[component][item.firstDim() + dim] = new CensoredAnswers(values, censored);
    }
  }

  /** Sets the state and the rows' traits from a point. */
  public void adopt(double[] point, double[][] rowTraits) {
    blocks.forEach(block -> block.write(point, state.items));
    for (int k = 0, next = itemParameters(); k < members.length; k++) {
      for (int factor = 0; factor < traits.length; factor++) {
        for (int row : members[k]) {
          rowTraits[row][factor + 1] = point[next++];
        }
      }
    }
  }

  @Override
  public double evaluate(double[] point, double[] gradient, boolean valueWanted) {
    Work.add(data.rows() * prior.dims() * (12.0 + 2 * prior.factors()));
    double sum = 0;
    for (ItemBlock block : blocks) {
      sum += logPrior(block, point, gradient);
    }
    for (int k = 0; k < members.length; k++) {
      int rows = size(k);
      for (int factor = 0; factor < traits.length; factor++) {
        System.arraycopy(point, firstTrait(k, factor), traits[factor], 0, rows);
        Vectors.scale(-1, traits[factor], traitGradients[factor], rows);
        sum -= 0.5 * Vectors.dot(traits[factor], traits[factor], rows);
      }
      for (ItemBlock block : blocks) {
        sum += logLikelihood(block, k, point, gradient, valueWanted);
      }
      for (int factor = 0; factor < traits.length; factor++) {
        System.arraycopy(traitGradients[factor], 0, gradient, firstTrait(k, factor), rows);
      }
    }
    return sum;
  }

  /** Sets the block's part of the gradient. The logs of the gaps bring a Jacobian. */
  private double logPrior(ItemBlock block, double[] point, double[] gradient) {
    double sum = 0;
    for (int at = block.start(); at < block.firstGap(); at++) {
      int column = (at - block.start()) % block.columns();
      double deviation = point[at] - prior.coefficients().centre(block.dim(), column);
      gradient[at] = -deviation / priorVariance(block, column);
      sum += 0.5 * deviation * gradient[at];
    }
    for (int at = block.firstGap(); at < block.end(); at++) {
      double decay = prior.gapRate() * Math.exp(point[at]);
      gradient[at] = 1 - decay;
      sum += point[at] - decay;
    }
    return sum;
  }

  private double logLikelihood(
      ItemBlock block, int component, double[] point, double[] gradient, boolean valueWanted) {
    int rows = size(component);
    int mean = block.coefficient(component, 0);
    Arrays.fill(work, 0, rows, point[mean]);
    for (int factor = 0; factor < traits.length; factor++) {
      Vectors.addScaled(point[mean + factor + 1], traits[factor], work, rows);
    }
    double sum =
        block.isOrdinal()
            ? ordinalTerms(block, component, point, gradient, valueWanted)
            : normals[component][block.dim()].differentiate(
                1 / state.items.variances[block.dim()], work);
    gradient[mean] += Vectors.sum(work, 0, rows);
    for (int factor = 0; factor < traits.length; factor++) {
      gradient[mean + factor + 1] += Vectors.dot(work, traits[factor], rows);
      Vectors.addScaled(point[mean + factor + 1], work, traitGradients[factor], rows);
    }
    return sum;
  }

  private double ordinalTerms(
      ItemBlock block, int component, double[] point, double[] gradient, boolean valueWanted) {
    double[] bounds = block.bounds(point);
    OrdinalAnswers own = ordinals[component][block.dim()];
    double sum = valueWanted ? own.logLikelihood(bounds, work) : 0;
    double[] byBound = own.differentiate(bounds, work);
    // A gap moves every threshold above it.
    double above = 0;
    for (int gap = block.gaps() - 1; gap >= 0; gap--) {
      above += byBound[gap + 2];
      gradient[block.firstGap() + gap] += above * (bounds[gap + 2] - bounds[gap + 1]);
    }
    return sum;
  }
}
