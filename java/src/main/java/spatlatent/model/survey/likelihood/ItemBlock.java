package spatlatent.model.survey.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyPrior;

/**
 * Where one latent coordinate's parameters lie in a vector of all the items': each component's mean
 * and loadings, and then the logs of the gaps between the item's thresholds.
 *
 * @param columns the number of coefficients in each component
 */
public record ItemBlock(Item item, int dim, int start, int components, int columns) {
  /** Returns the blocks of all coordinates, end to end. */
  public static List<ItemBlock> listFor(SurveyPrior prior) {
    List<ItemBlock> blocks = new ArrayList<>();
    int start = 0;
    for (Item item : prior.items()) {
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        var block = new ItemBlock(item, dim, start, prior.components(), prior.factors() + 1);
        blocks.add(block);
        start = block.end();
      }
    }
    return blocks;
  }

  public int coefficient(int component, int column) {
    return start + component * columns + column;
  }

  public double[] coefficients(double[] point, int component) {
    return Arrays.copyOfRange(point, coefficient(component, 0), coefficient(component + 1, 0));
  }

  public int firstGap() {
    return coefficient(components, 0);
  }

  public int gaps() {
    return Math.max(item.thresholds() - 1, 0);
  }

  public int end() {
    return firstGap() + gaps();
  }

  public boolean isOrdinal() {
    return item.kind() == Item.Kind.ORDINAL;
  }

  /**
   * Returns an ordinal item's thresholds between infinite ends, so that level l lies from element l
   * to l + 1.
   */
  public double[] bounds(double[] point) {
    double[] bounds = new double[item.levels() + 1];
    bounds[0] = Double.NEGATIVE_INFINITY;
    for (int gap = 0; gap < gaps(); gap++) {
      bounds[gap + 2] = bounds[gap + 1] + Math.exp(point[firstGap() + gap]);
    }
    bounds[item.levels()] = Double.POSITIVE_INFINITY;
    return bounds;
  }

  void read(ItemParameters items, double[] point) {
    for (int k = 0; k < components; k++) {
      System.arraycopy(items.coefficients[k][dim], 0, point, coefficient(k, 0), columns);
    }
    double[] thresholds = items.thresholds[item.index()];
    for (int gap = 0; gap < gaps(); gap++) {
      point[firstGap() + gap] = Math.log(thresholds[gap + 1] - thresholds[gap]);
    }
  }

  void write(double[] point, ItemParameters items) {
    for (int k = 0; k < components; k++) {
      System.arraycopy(point, coefficient(k, 0), items.coefficients[k][dim], 0, columns);
    }
    if (isOrdinal()) {
      System.arraycopy(bounds(point), 1, items.thresholds[item.index()], 0, item.thresholds());
    }
  }
}
