package spatlatent.model.survey.likelihood;

import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * A nominal item in one component, as a function of the live coefficients that decide one of its
 * levels: those of its coordinate or, for the first level, of all of them.
 */
public interface LevelConditional {
  /** Returns the log likelihood of the counts, up to a constant. */
  double evaluate();

  /** Returns the level's chance at each node, as last evaluated. */
  double[] chances();

  /** Takes the item's counts, by level and node. */
  static LevelConditional of(
      ItemTables tables,
      ItemParameters parameters,
      Item item,
      int component,
      int level,
      double[][] counts) {
    TraitRule rule = tables.rule(component);
    if (level > 0) {
      return new NominalConditional(rule, parameters.of(component, item), level - 1, counts, true);
    }
    ItemTable table = tables.table(item, component);
    return new LevelConditional() {
      @Override
      public double evaluate() {
        return table.logLikelihood(rule, parameters, counts);
      }

      @Override
      public double[] chances() {
        return table.probabilities(0);
      }
    };
  }
}
