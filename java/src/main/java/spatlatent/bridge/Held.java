package spatlatent.bridge;

import java.util.Optional;
import java.util.function.Supplier;

/**
 * Something large that R refers to. Making it can take long, so that is a {@link Job}. R's
 * collector feels no pressure from the Java heap, so R lets go of it explicitly.
 *
 * @param <T> what is held
 */
abstract class Held<T> {
  private final Supplier<T> maker;
  private Optional<T> content = Optional.empty();

  Held(Supplier<T> maker) {
    this.maker = maker;
  }

  /** Begins to make the content. R awaits this before any other call. */
  public final Job open() {
    return Job.without(() -> content = Optional.of(maker.get()));
  }

  final T content() {
    return content.orElseThrow(() -> new IllegalStateException("not open"));
  }

  public final void close() {
    content = Optional.empty();
  }
}
