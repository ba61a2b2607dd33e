package spatlatent.latent;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.latent.FieldLikelihood.FieldBlock;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Values;

/** The state of a sum of {@link Terms}, for one or more responses whose fields are correlated. */
public final class LinearPredictor {
  private final Terms terms;
  private final List<MultivariateField> fields;
  private final List<TermValues> responses;

  public LinearPredictor(Terms terms, int responses) {
    this.terms = terms;
    fields = terms.fields().stream().map(term -> new MultivariateField(term.prior())).toList();
    this.responses = IntStream.range(0, responses).mapToObj(this::liveValues).toList();
  }

  private TermValues liveValues(int response) {
    return new TermValues(
        terms, response, fields.stream().map(field -> field.values()[response]).toList());
  }

  public Terms terms() {
    return terms;
  }

  /** Returns the live values of one response's terms. */
  public TermValues response(int response) {
    return responses.get(response);
  }

  /** Returns the areas' effects. */
  public Optional<MultivariateField> field() {
    return effects(false);
  }

  public Optional<MultivariateField> groupField() {
    return effects(true);
  }

  private Optional<MultivariateField> effects(boolean byGroup) {
    int index = terms.indexOfEffects(byGroup);
    return index < 0 ? Optional.empty() : Optional.of(fields.get(index));
  }

  /** Returns the fields, in the order of their terms. */
  public List<MultivariateField> fields() {
    return fields;
  }

  /** Returns one field's part of some totals, by response. */
  public static double[][] part(int field, List<TermValues> totals) {
    return totals.stream().map(own -> own.field(field)).toArray(double[][]::new);
  }

  /** Returns zeros in the shape of each response's values. */
  public List<TermValues> zeros() {
    return responses.stream().map(TermValues::zeros).toList();
  }

  /** Lists the coefficients and the fields, with their gradients, for a {@link JointStep}. */
  public void enlist(List<TermValues> gradients, List<Block> globals, List<FieldBlock> blocks) {
    for (int j = 0; j < responses.size(); j++) {
      globals.add(new Block(response(j).coefficients(), gradients.get(j).coefficients()));
    }
    for (int i = 0; i < fields.size(); i++) {
      blocks.add(new FieldBlock(fields.get(i), part(i, gradients)));
    }
  }

  /** Returns the live coefficients, by response and then regressor. */
  public Values coefficients() {
    return Values.of(responses.stream().map(TermValues::coefficients).toArray(double[][]::new));
  }

  /** Declares the fields' parameters; see {@link MultivariateField#blocks}. */
  public List<ParameterBlock> fieldBlocks(Axes owner, Axes columns) {
    List<ParameterBlock> blocks = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      FieldTerm term = terms.fields().get(i);
      blocks.addAll(fields.get(i).blocks(term.names(), owner, columns, term.axes()));
    }
    return blocks;
  }

  public void copyFrom(LinearPredictor other) {
    coefficients().set(other.coefficients().get());
    for (int i = 0; i < fields.size(); i++) {
      fields.get(i).copyFrom(other.fields.get(i));
    }
  }
}
