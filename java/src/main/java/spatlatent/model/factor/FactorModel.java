package spatlatent.model.factor;

import java.util.List;
import java.util.Optional;
import spatlatent.layout.Layout;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.mcmc.Model;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.starts.FactorStarts;
import spatlatent.model.factor.starts.SpatialStart;
import spatlatent.model.factor.steps.FactorPriorDraws;

/** The spatial factor model of Hogan and Tchernis (2004). */
public final class FactorModel implements Model<FactorChain> {
  private final FactorPrior prior;
  private final FactorData data;
  private final Layout layout;
  private Optional<FieldTable> table = Optional.empty();
  private List<SpatialStart> starts = List.of();

  private FactorModel(FactorPrior prior, FactorData data) {
    this.prior = prior;
    this.data = data;
    layout = new FactorState(prior, data).layout();
  }

  /** Returns the posterior or, if the specification says so, the prior. */
  public static Model<?> of(FactorSpec spec, NamedArrays arrays) {
    FactorPrior prior = FactorPrior.from(spec, arrays);
    var data = new FactorData(arrays);
    var model = new FactorModel(prior, data);
    return spec.priorOnly()
        ? new IndependentDraws(model.layout(), () -> new FactorPriorDraws(prior, data))
        : model;
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public FactorChain newChain(Rng rng) {
    FactorData own = data.hasTrueValues() ? new FactorData(data) : data;
    return new FactorChain(prior, own, this::starts, this::table, rng);
  }

  /** All chains share the table. */
  private synchronized FieldTable table() {
    table = table.or(() -> Optional.of(new FieldTable(prior, data)));
    return table.orElseThrow();
  }

  /** All chains share the search, and restored ones have no need of it. */
  private synchronized List<SpatialStart> starts() {
    if (starts.isEmpty()) {
      starts = FactorStarts.find(prior, data);
    }
    return starts;
  }
}
