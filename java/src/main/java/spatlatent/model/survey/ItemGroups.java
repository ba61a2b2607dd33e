package spatlatent.model.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The categorical items in a few groups, each with few distinct combinations of answers. A unit's
 * likelihood is then a product over the groups of tabulated combinations, not over the items.
 */
final class ItemGroups {
  /** Larger tables would fall out of the processor's cache. */
  private static final int MOST_COMBINATIONS = 160;

  /** A combination must serve about this many units to repay its tabulation. */
  private static final int UNITS_PER_COMBINATION = 12;

  /** A unit's level of an item. */
  @FunctionalInterface
  interface Levels {
    int of(int unit, Item item);
  }

  /**
   * One combination of a group's answers.
   *
   * @param levels for each of the items, or missing
   */
  record Combination(List<Item> items, int[] levels) {}

  private final List<Combination> combinations = new ArrayList<>();
  private final List<int[]> combinationOf = new ArrayList<>();

  ItemGroups(List<Item> items, int units, Levels levels) {
    int most = Math.min(MOST_COMBINATIONS, units / UNITS_PER_COMBINATION);
    int first = 0;
    int[] codes = new int[units];
    for (int next = 0; next < items.size(); next++) {
      int[] finer = refined(codes, items.get(next), levels);
      if (next > first && Arrays.stream(finer).max().orElseThrow() >= most) {
        addGroup(items.subList(first, next), codes, levels);
        first = next;
        finer = refined(new int[units], items.get(next), levels);
      }
      codes = finer;
    }
    addGroup(items.subList(first, items.size()), codes, levels);
  }

  /** Numbers the distinct pairs of a code and one more answer, in their order of appearance. */
  private static int[] refined(int[] codes, Item item, Levels levels) {
    int width = item.levels() + 1;
    int[] numbers = new int[(Arrays.stream(codes).max().orElseThrow() + 1) * width];
    int[] finer = new int[codes.length];
    for (int unit = 0, used = 0; unit < codes.length; unit++) {
      int pair = codes[unit] * width + levels.of(unit, item) + 1;
      if (numbers[pair] == 0) {
        numbers[pair] = ++used;
      }
      finer[unit] = numbers[pair] - 1;
    }
    return finer;
  }

  private void addGroup(List<Item> items, int[] codes, Levels levels) {
    int offset = combinations.size();
    for (int unit = 0; unit < codes.length; unit++) {
      int example = unit;
      if (offset + codes[unit] == combinations.size()) {
        int[] own = items.stream().mapToInt(item -> levels.of(example, item)).toArray();
        combinations.add(new Combination(items, own));
      }
    }
    combinationOf.add(Arrays.stream(codes).map(code -> offset + code).toArray());
  }

  /** Returns the combinations of all the groups. */
  List<Combination> combinations() {
    return combinations;
  }

  /** Numbers the runs of consecutive units that agree in the first few groups. */
  int[] runs(int groups) {
    int[] runs = new int[combinationOf.get(0).length];
    for (int unit = 1; unit < runs.length; unit++) {
      int at = unit;
      boolean same = combinationOf.stream().limit(groups).allMatch(own -> own[at] == own[at - 1]);
      runs[unit] = runs[unit - 1] + (same ? 0 : 1);
    }
    return runs;
  }

  /** Returns, by group and unit, the place of the unit's combination among all. */
  int[][] combinationOf() {
    return combinationOf.toArray(int[][]::new);
  }
}
