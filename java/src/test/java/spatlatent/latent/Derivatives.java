package spatlatent.latent;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.latent.FieldLikelihood.FieldBlock;

/** Checks of a likelihood's derivatives, for the tests of any model. */
public final class Derivatives {
  private Derivatives() {}

  /** Compares every element of the gradient with a central difference. */
  public static void assertGradient(FieldLikelihood likelihood) {
    likelihood.unconstrain();
    List<Block> blocks = blocks(likelihood);
    for (Block block : blocks) {
      for (int i = 0; i < block.values().length; i++) {
        double original = block.values()[i];
        block.values()[i] = original + 1e-5;
        double above = evaluate(likelihood, blocks);
        block.values()[i] = original - 1e-5;
        double below = evaluate(likelihood, blocks);
        block.values()[i] = original;
        evaluate(likelihood, blocks);
        assertEquals(
            (above - below) / 2e-5,
            block.gradient()[i],
            1e-5 * (1 + Math.abs(block.gradient()[i])));
      }
    }
  }

  /** Returns the gradient for one area's field values, and then for the globals. */
  public static double[] gradient(FieldLikelihood likelihood, int area) {
    likelihood.unconstrain();
    List<Block> blocks = blocks(likelihood);
    evaluate(likelihood, blocks);
    int columns = blocks.size() - likelihood.globals().size();
    return DoubleStream.concat(
            blocks.stream().limit(columns).mapToDouble(block -> block.gradient()[area]),
            blocks.stream().skip(columns).flatMapToDouble(block -> Arrays.stream(block.gradient())))
        .toArray();
  }

  /** Returns the upper triangle of the information about the same variables. */
  public static double[][] information(FieldLikelihood likelihood, int area) {
    int size = gradient(likelihood, area).length;
    int columns = blocks(likelihood).size() - likelihood.globals().size();
    var information =
        new Information(
            likelihood.fields().get(0).field().prior().areas(), columns, size - columns);
    likelihood.addInformation(information);
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = i; j < size; j++) {
        matrix[i][j] =
            i < columns
                ? information.atArea(area, i, j)
                : information.atGlobals(i - columns, j - columns);
      }
    }
    return matrix;
  }

  private static double evaluate(FieldLikelihood likelihood, List<Block> blocks) {
    likelihood.constrain();
    blocks.forEach(block -> Arrays.fill(block.gradient(), 0));
    return likelihood.logDensity(true);
  }

  private static List<Block> blocks(FieldLikelihood likelihood) {
    List<Block> blocks = new ArrayList<>();
    for (FieldBlock block : likelihood.fields()) {
      for (int j = 0; j < block.gradient().length; j++) {
        blocks.add(new Block(block.field().values()[j], block.gradient()[j]));
      }
    }
    blocks.addAll(likelihood.globals());
    return blocks;
  }
}
