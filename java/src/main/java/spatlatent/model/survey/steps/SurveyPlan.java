package spatlatent.model.survey.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;
import static spatlatent.mcmc.Entry.shared;

import java.util.List;
import spatlatent.latent.MultivariateField;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.model.survey.parameters.SurveyPrior;

/**
 * An iteration of the survey model. With the traits integrated out, a Hamiltonian step moves nearly
 * everything, and slices move what is too skewed for it. Where quadrature would need too many
 * nodes, each row is augmented with its label and traits instead.
 */
public final class SurveyPlan {

  private final SurveySteps steps;
  private final SurveyConditions survey;
  private final SurveyPrior prior;

  private SurveyPlan(SurveySteps steps) {
    this.steps = steps;
    survey = steps.conditions();
    prior = survey.prior();
  }

  public static Plan of(SurveySteps steps) {
    var table = new SurveyPlan(steps);
    var augmented = new Condition(table.survey.augmented(), "many factors or mostly numeric items");
    return Plan.of(
        table.integrated().when(augmented.otherwise("traits integrated out")),
        table.augmented().when(augmented));
  }

  /** Returns the Gibbs sweep of an augmented survey by itself. */
  public static Plan sweepOf(SurveySteps steps) {
    return Plan.of(
        new SurveyPlan(steps).sweep().when(steps.conditions().augmented(), "augmentation"));
  }

  private Entry integrated() {
    var unlabelled = new Condition(!survey.drawsLabels(), "unequal weights, `trait` or `dif`");
    var nominal =
        new Condition(
            survey.hasNominalSteps(),
            "a large, equally weighted survey with nominal items, several components and one factor");
    LabelConstraint order = steps.order();
    Entry ordering =
        kernel("class order", "the classes' numbers, back to those of warm-up", () -> order)
            .when(order.applies(), "latent classes with constant shares");
    Entry rareAnswers =
        kernel(
                "rare answers",
                "binary answers that are rare in a component, with the labels summed out",
                () -> order.confine(steps.rareAnswers()))
            .when(
                steps.hasRareAnswerStep(),
                "binary items and no `dif`, with several components or no labels drawn");
    return shared(
        steps::watched,
        kernel(
                "nominal shifts",
                "where along the trait an item's first level is given",
                steps::shifts)
            .when(nominal),
        draw(
                "rare levels",
                "a nominal level, with its rows' labels summed out",
                steps::updateRareLevels)
            .inEveryIteration()
            .when(nominal)
            .when(survey.hasRareLevelStep(), "a level of few rows"),
        rareAnswers,
        kernel(
                "joint",
                "the items and the weights, with the labels summed out",
                () -> order.confine(steps.joint()))
            .inEveryCycle()
            .when(survey.hasJointStep(), "not too many means and loadings, or no labels drawn"),
        rareCoefficients(ordering).when(unlabelled),
        draw(
                "sampling units",
                "their effects and variance, with the labels summed out",
                steps::updateUnits)
            .inEveryCycle()
            .when(prior.mixing().groupField().isPresent(), "effects of sampling units"),
        traitScales(),
        group(givenNodes(), ordering)
            .inEveryCycle()
            .when(unlabelled.otherwise("equal weights, and no `trait` or `dif`")),
        group(withoutLabels(), ordering).inEveryCycle().when(unlabelled));
  }

  private Entry rareCoefficients(Entry ordering) {
    return group(
            kernel(
                "rare coefficients",
                "a few rare levels, proposed under rounded weights",
                steps::rareCoefficients),
            ordering)
        .when(
            survey.hasItemsOfManyLevels() && prior.dif().terms() == 0,
            "items of over two levels, and no `dif`");
  }

  /** Where the data hold the effects well, warm-up gives this little effort. */
  private Entry traitScales() {
    return kernel(
            "trait scales",
            "the variances of the trait's effects, with those effects",
            () -> steps.scales(steps.state().traits.fields()))
        .when(prior.traits().field().isPresent(), "effects in the trait");
  }

  private Entry givenNodes() {
    NodeSteps nodes = steps.nodes();
    return group(
        draw(
            "labels",
            "the rows' components, and their traits on the lattice",
            nodes::drawLabelsAndNodes),
        draw(
                "categorical items",
                "their means and loadings, one at a time",
                nodes::updateCoefficients)
            .when(!prior.categoricalItems().isEmpty(), "categorical items"),
        draw("thresholds", "the thresholds, one at a time", nodes::updateThresholds)
            .when(survey.hasThresholds(), "ordinal items"),
        draw("numeric items", "their means, loadings and variances", nodes::updateNumerics)
            .when(!prior.numericItems().isEmpty(), "numeric items"),
        weightsGivenLabels());
  }

  /** No step may condition on a label, so the Hamiltonian step leaves only what it moves badly. */
  private Entry withoutLabels() {
    List<MultivariateField> weights = steps.state().mixing.fields();
    return group(
        draw("labels", "the rows' components, only to record them", steps.nodes()::recordLabels),
        steps.mixing().withoutLabels(steps.mixture()),
        group(
                draw(
                    "trait level",
                    "the level of the trait's effects, against the items' means",
                    rng -> TraitLevelStep.update(steps.state(), rng)),
                draw(
                    "trait variances",
                    "the variances of those effects",
                    steps::updateTraitVariances))
            .when(prior.traits().field().isPresent(), "effects in the trait"),
        kernel(
                "scales",
                "the variances of the weights' effects, with those effects",
                () -> steps.scales(weights))
            .when(!weights.isEmpty(), "effects in the weights"));
  }

  private Entry augmented() {
    boolean several = prior.components() > 1;
    return shared(
        steps::watched,
        sweep()
            .inEveryCycle()
            .when(several || !survey.hasFactorAnalysis(), "several components or very many items"),
        draw(
                "factor analysis",
                "the items and all rows' traits, given the latent values",
                steps::analyseFactors)
            .when(survey.hasFactorAnalysis(), "not very many items"),
        draw("rare thresholds", "the thresholds beside rare levels", steps::updateRareThresholds)
            .when(survey.hasThresholds(), "ordinal items"),
        kernel(
                "items and traits",
                "the items and all rows' traits, given the labels",
                steps::itemsAndTraits)
            .inEveryIteration());
  }

  private Entry sweep() {
    return group(
        draw(
            "rows and items",
            "each row's latent values, label and traits, and then the items",
            steps::sweepRows),
        weightsGivenLabels());
  }

  private Entry weightsGivenLabels() {
    return group(steps.mixing().givenLabels(steps.state().sizes), steps.mixing().expansion());
  }
}
