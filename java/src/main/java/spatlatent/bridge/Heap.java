package spatlatent.bridge;

/** What R asks of the JVM's memory. */
public final class Heap {
  private Heap() {}

  /** Returns the bytes to which the heap may grow. */
  public static double size() {
    return (double) Runtime.getRuntime().maxMemory();
  }
}
