package spatlatent.bridge;

import java.util.Optional;

/**
 * Something large that R refers to. R's collector feels no pressure from the Java heap, so R lets
 * go of it explicitly.
 *
 * @param <T> what is held
 */
abstract class Held<T> {
  private Optional<T> content;

  Held(T content) {
    this.content = Optional.of(content);
  }

  final T content() {
    return content.orElseThrow(() -> new IllegalStateException("already closed"));
  }

  public final void close() {
    content = Optional.empty();
  }
}
