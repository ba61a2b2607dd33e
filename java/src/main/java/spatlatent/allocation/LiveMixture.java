package spatlatent.allocation;

import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import spatlatent.layout.ModelState;
import spatlatent.math.Rng;

/**
 * What an {@link Allocation}'s steps need of a chain, to move whole components with the labels
 * summed out.
 *
 * @param likelihood of that live state
 * @param drawPrior redraws some components from their prior given the others, but not their weights
 */
public record LiveMixture(
    ModelState state, ComponentLikelihood likelihood, BiConsumer<IntPredicate, Rng> drawPrior) {}
