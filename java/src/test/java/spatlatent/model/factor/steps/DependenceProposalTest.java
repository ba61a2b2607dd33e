package spatlatent.model.factor.steps;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spatlatent.math.Rng;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

class DependenceProposalTest {
  private final FactorPrior prior = Simulated.prior(Simulated.TWO_FACTORS);
  private final Rng rng = new Rng(1, 0);
  private final FactorState state = new Simulated(prior, rng).state;

  private DependenceProposal learnedNear(double first, double second, int states) {
    var proposal = new DependenceProposal(prior, state, state.factors().get(0));
    proposal.beginTuning();
    for (int i = 0; i < states; i++) {
      state.factors().get(i % 2).logit()[0] = first + 0.1 * rng.normal();
      state.factors().get(1 - i % 2).logit()[0] = second + 0.1 * rng.normal();
      proposal.observe();
    }
    proposal.endTuning();
    return proposal;
  }

  private double shareNear(double logit, DependenceProposal proposal, double other) {
    state.factors().get(1).logit()[0] = other;
    return DoubleStream.generate(() -> proposal.draw(rng))
            .limit(20_000)
            .filter(drawn -> Math.abs(drawn - logit) < 1)
            .count()
        / 20_000.0;
  }

  @Test
  void factorsAreOfferedTheRankThatIsVacant() {
    DependenceProposal proposal = learnedNear(-2, 1, 100);
    assertEquals(0.65, shareNear(-2, proposal, 1.2), 0.02);
    assertEquals(0.65, shareNear(1, proposal, -1.5), 0.02);
    assertFalse(learnedNear(-2, 1, 10).isLearned());
  }

  @Test
  void chainsShareTheirModesEvenly() {
    List<DependenceProposal> chains = List.of(learnedNear(-2, 1, 100), learnedNear(-5, 1, 100));
    chains.forEach(chain -> chain.pool(chains));
    for (DependenceProposal chain : chains) {
      assertEquals(0.325, shareNear(-2, chain, 1), 0.02);
      assertEquals(0.325, shareNear(-5, chain, 1), 0.02);
    }
    double mass =
        IntStream.range(-10_000, 20_000)
            .mapToDouble(i -> 1e-3 * Math.exp(chains.get(0).logDensity(1e-3 * (i + 0.5))))
            .sum();
    assertEquals(1, mass, 1e-6);
  }
}
