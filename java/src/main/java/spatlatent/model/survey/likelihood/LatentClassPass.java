package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Softmax;
import spatlatent.model.survey.data.ItemGroups;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The expected counts of a latent class model, which has no traits and only categorical items. A
 * component is then a single node, and the loops of a {@link SurveyPass} are too short to be quick.
 * These run over the patterns instead.
 */
final class LatentClassPass {
  private final SurveyData data;
  private final SurveyState state;
  private final ItemTables tables;
  private final int[][] combinationOf;

  /** Each item's first answer among those of all items, and last their number. */
  private final int[] firstAnswers;

  private final int[][] answersOfCombination;
  private final double[] byAnswer;

  /** By component and combination. */
  private final double[][] logProbabilities;

  private final double[][] counts;

  /** By component and pattern of a block. */
  private final double[][] members;

  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);

  LatentClassPass(SurveyData data, SurveyState state, ItemTables tables) {
    this.data = data;
    this.state = state;
    this.tables = tables;
    combinationOf = data.groups().combinationOf();
    List<Item> items = state.prior.items();
    firstAnswers = new int[items.size() + 1];
    items.forEach(
        item -> firstAnswers[item.index() + 1] = firstAnswers[item.index()] + item.levels());
    answersOfCombination =
        data.groups().combinations().stream().map(this::answers).toArray(int[][]::new);
    byAnswer = new double[firstAnswers[items.size()]];
    logProbabilities = new double[state.prior.components()][answersOfCombination.length];
    counts = new double[state.prior.components()][answersOfCombination.length];
    members = new double[state.prior.components()][RegressorBlock.CAPACITY];
  }

  static boolean suits(SurveyPrior prior) {
    return prior.factors() == 0 && !prior.comparesGroups() && prior.numericItems().isEmpty();
  }

  private int[] answers(ItemGroups.Combination combination) {
    int[] levels = combination.levels();
    return IntStream.range(0, levels.length)
        .filter(j -> levels[j] != SurveyData.MISSING)
        .map(j -> firstAnswers[combination.items().get(j).index()] + levels[j])
        .toArray();
  }

  /**
   * Sets the counts in the filled tables, and adds the expected members of each component after the
   * first to its totals. Returns, if asked, the log likelihood with unnormalised mixing weights.
   */
  double count(List<TermValues> labelTotals, boolean valueWanted) {
    Work.add(
        counts.length
            * (2.0 * data.patterns() * combinationOf.length
                + 15.0 * answersOfCombination.length
                + 60.0 * byAnswer.length));
    for (int component = 0; component < counts.length; component++) {
      tabulate(component);
      Arrays.fill(counts[component], 0);
    }
    double logLikelihood = 0;
    int first = 0;
    for (RegressorBlock block : data.blocks()) {
      Workers.stopIfCancelled();
      classify(block, first);
      for (int i = 0; valueWanted && i < block.size(); i++) {
        logLikelihood += data.size(first + i) * softmax.logNormaliser(i);
      }
      for (int component = 0; component < counts.length; component++) {
        addMembers(component, first, block.size());
        if (component > 0) {
          labelTotals.get(component - 1).addTotals(block, members[component]);
        }
      }
      first += block.size();
    }
    for (int component = 0; component < counts.length; component++) {
      passCountsOn(component);
    }
    return logLikelihood;
  }

  private void tabulate(int component) {
    for (Item item : state.prior.items()) {
      for (int level = 0; level < item.levels(); level++) {
        byAnswer[firstAnswers[item.index()] + level] =
            Math.log(tables.probabilities(item, level)[component]);
      }
    }
    for (int combination = 0; combination < answersOfCombination.length; combination++) {
      double sum = 0;
      for (int answer : answersOfCombination[combination]) {
        sum += byAnswer[answer];
      }
      logProbabilities[component][combination] = sum;
    }
  }

  private void classify(RegressorBlock block, int first) {
    int size = block.size();
    state.mixing.predict(block, members);
    for (int component = 0; component < members.length; component++) {
      double[] own = members[component];
      double[] table = logProbabilities[component];
      for (int[] group : combinationOf) {
        for (int i = 0; i < size; i++) {
          own[i] += table[group[first + i]];
        }
      }
    }
    softmax.normalise(members, size);
  }

  private void addMembers(int component, int first, int size) {
    double[] own = members[component];
    double[] table = counts[component];
    for (int i = 0; i < size; i++) {
      own[i] *= data.size(first + i);
    }
    int next = 0;
    for (; next + 4 <= combinationOf.length; next += 4) {
      addToFourGroups(next, first, size, own, table);
    }
    for (; next < combinationOf.length; next++) {
      int[] group = combinationOf[next];
      for (int i = 0; i < size; i++) {
        table[group[first + i]] += own[i];
      }
    }
  }

  /** Sorted patterns often add to the same count, and other groups' sums fill the wait for it. */
  private void addToFourGroups(int group, int first, int size, double[] rows, double[] table) {
    int[] a = combinationOf[group];
    int[] b = combinationOf[group + 1];
    int[] c = combinationOf[group + 2];
    int[] d = combinationOf[group + 3];
    for (int i = 0; i < size; i++) {
      table[a[first + i]] += rows[i];
      table[b[first + i]] += rows[i];
      table[c[first + i]] += rows[i];
      table[d[first + i]] += rows[i];
    }
  }

  private void passCountsOn(int component) {
    Arrays.fill(byAnswer, 0);
    for (int combination = 0; combination < answersOfCombination.length; combination++) {
      for (int answer : answersOfCombination[combination]) {
        byAnswer[answer] += counts[component][combination];
      }
    }
    for (Item item : state.prior.items()) {
      for (int level = 0; level < item.levels(); level++) {
        tables.counts(item, level)[component] = byAnswer[firstAnswers[item.index()] + level];
      }
    }
  }
}
