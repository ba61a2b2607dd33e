package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.stream.Stream;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Softmax;
import spatlatent.math.StandardNormal;
import spatlatent.model.survey.parameters.SurveyPrior;

/** The likelihood of some of a row's latent values, as a {@link Quadratic} in its traits. */
public final class TraitLikelihood {

  private final int factors;
  private final double[] form;
  private final double[] integrated;
  private final double[] means;
  private final double[][] covariances;

  TraitLikelihood(int factors) {
    this.factors = factors;
    form = new double[Quadratic.length(factors + 1)];
    integrated = new double[form.length];
    means = new double[factors];
    covariances = new double[factors][factors];
  }

  public static TraitLikelihood[] byComponent(SurveyPrior prior) {
    return Stream.generate(() -> new TraitLikelihood(prior.factors()))
        .limit(prior.components())
        .toArray(TraitLikelihood[]::new);
  }

  public void clear() {
    Arrays.fill(form, 0);
  }

  /** Gives a trait this prior, in place of the standard normal that is otherwise taken. */
  void setPrior(int factor, double mean, double variance) {
    form[Quadratic.at(factors + 1, factor, factor)] += 1 / variance - 1;
    form[Quadratic.at(factors + 1, factor, factors)] += mean / variance;
    form[form.length - 1] += mean * mean / variance + Math.log(variance);
  }

  /** Returns what a normal density with a variance adds to the form's constant. */
  static double constant(double variance) {
    return StandardNormal.LOG_TWO_PI + Math.log(variance);
  }

  /** Adds a value, given its mean and loadings, its error's precision and its constant. */
  public void add(double value, double[] coefficients, double precision, double constant) {
    double residual = value - coefficients[0];
    // With one factor, setting up the loops would take longer than the sums.
    if (factors == 1) {
      double weighted = precision * coefficients[1];
      form[0] += weighted * coefficients[1];
      form[1] += weighted * residual;
      form[2] += precision * residual * residual + constant;
      return;
    }
    int next = 0;
    for (int i = 1; i <= factors; i++) {
      double weighted = precision * coefficients[i];
      for (int j = i; j <= factors; j++) {
        form[next++] += weighted * coefficients[j];
      }
      form[next++] += weighted * residual;
    }
    form[next] += precision * residual * residual + constant;
  }

  /** Returns the values' log density, with the traits integrated out. */
  public double logMarginal() {
    System.arraycopy(form, 0, integrated, 0, form.length);
    for (int i = 0; i < factors; i++) {
      integrated[Quadratic.at(factors + 1, i, i)]++;
    }
    return -0.5
        * (Quadratic.eliminate(integrated, factors + 1, factors) + integrated[form.length - 1]);
  }

  /** Draws the traits, after {@link #logMarginal}, into all but the first element. */
  public void drawTraits(double[] traits, Rng rng) {
    double[] drawn = new double[factors];
    Quadratic.drawEliminated(integrated, factors + 1, factors, drawn, rng);
    System.arraycopy(drawn, 0, traits, 1, factors);
  }

  /**
   * Adds a multiple of the traits' expected {@link ItemRegressions#moments}, after {@link
   * #logMarginal}.
   */
  void addMoments(double multiple, double[] moments) {
    int size = factors + 1;
    for (int i = factors - 1; i >= 0; i--) {
      int row = Quadratic.at(size, i, 0);
      means[i] = integrated[row + factors];
      for (int l = i + 1; l < factors; l++) {
        means[i] -= integrated[row + l] * means[l];
      }
      means[i] /= integrated[row + i];
      moments[i + 1] += multiple * means[i];
      for (int j = factors - 1; j >= i; j--) {
        double sum = j == i ? 1 : 0;
        for (int l = i + 1; l < factors; l++) {
          sum -= integrated[row + l] * covariances[Math.min(l, j)][Math.max(l, j)];
        }
        covariances[i][j] = sum / integrated[row + i];
        moments[Quadratic.at(size, i + 1, j + 1)] +=
            multiple * (covariances[i][j] + means[i] * means[j]);
      }
    }
    moments[0] += multiple;
  }

  /** Returns the traits' mean and deviation along a direction, after {@link #logMarginal}. */
  double[] along(double[] direction) {
    double[] left = direction.clone();
    double mean = 0;
    double variance = 0;
    for (int i = 0, row = 0; i < factors; row += factors + 1 - i, i++) {
      double multiple = left[i] / integrated[row];
      mean += multiple * integrated[row + factors - i];
      variance += multiple * left[i];
      for (int j = i + 1; j < factors; j++) {
        left[j] -= multiple * integrated[row + j - i];
      }
    }
    return new double[] {mean, Math.sqrt(variance)};
  }

  /** Sets the weights of a range of all nodes given the values, and returns their sum. */
  double weigh(ItemTables tables, int from, int to, double[] out) {
    System.arraycopy(tables.logWeights(), from, out, from, to - from);
    for (int i = 0, next = 0; i < factors; i++) {
      double[] one = tables.traits(i);
      double linear = form[next + factors - i];
      for (int j = i; j < factors; j++, linear = 0) {
        double[] other = tables.traits(j);
        double quadratic = (j == i ? 0.5 : 1) * form[next++];
        for (int node = from; node < to; node++) {
          out[node] += one[node] * (linear - quadratic * other[node]);
        }
      }
      next++;
    }
    return Softmax.exponentiate(out, from, to);
  }
}
