package spatlatent.model.survey;

import java.util.Arrays;
import spatlatent.math.Softmax;
import spatlatent.math.Quadratic;
import spatlatent.math.Vectors;
import spatlatent.math.TraitRule;
import spatlatent.math.Rng;

/** The likelihood of some of a row's latent values, as a {@link Quadratic} in its traits. */
final class TraitForm {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  private final int factors;
  private final double[] form;
  private final double[] integrated;

  TraitForm(int factors) {
    this.factors = factors;
    form = new double[Quadratic.length(factors + 1)];
    integrated = new double[form.length];
  }

  void clear() {
    Arrays.fill(form, 0);
  }

  /** Returns what a normal density with a variance adds to the form's constant. */
  static double constant(double variance) {
    return LOG_TWO_PI + Math.log(variance);
  }

  /** Adds a value, given its mean and loadings, its error's precision and its constant. */
  void add(double value, double[] coefficients, double precision, double constant) {
    double residual = value - coefficients[0];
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
  double logMarginal() {
    System.arraycopy(form, 0, integrated, 0, form.length);
    for (int i = 0; i < factors; i++) {
      integrated[Quadratic.at(factors + 1, i, i)]++;
    }
    return -0.5 * (Quadratic.eliminate(integrated, factors + 1, factors) + integrated[form.length - 1]);
  }

  /** Draws the traits, after {@link #logMarginal}, into all but the first place. */
  void drawTraits(double[] traits, Rng rng) {
    double[] drawn = new double[factors];
    Quadratic.drawEliminated(integrated, factors + 1, factors, drawn, rng);
    System.arraycopy(drawn, 0, traits, 1, factors);
  }

  /** Sets the nodes' weights given the values. */
  void weigh(TraitRule rule, double[] out) {
    int count = rule.count();
    System.arraycopy(rule.logWeights(), 0, out, 0, count);
    for (int i = 0, next = 0; i < factors; i++) {
      for (int j = i; j < factors; j++) {
        Vectors.addProduct((j == i ? -0.5 : -1) * form[next++], rule.nodes(i), rule.nodes(j), out, count);
      }
      Vectors.addScaled(form[next++], rule.nodes(i), out, count);
    }
    Softmax.normaliseOne(out, count);
  }
}
