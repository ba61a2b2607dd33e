package spatlatent.testing;

import java.util.List;

/** Cases that only `make test-all` runs; see {@link LongTest}. */
public final class LongTests {
  private LongTests() {}

  /** Returns all the cases among the long tests, and otherwise the first. */
  @SafeVarargs
  public static <T> List<T> orFirstOf(T... cases) {
    return "true".equals(System.getenv("SPATLATENT_LONG_TESTS"))
        ? List.of(cases)
        : List.of(cases[0]);
  }
}
