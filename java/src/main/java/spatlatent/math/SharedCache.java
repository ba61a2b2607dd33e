package spatlatent.math;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import spatlatent.threads.Work;

/**
 * The values of a costly pure function, each computed once. Threads that ask for the same values
 * divide the work between them, where a concurrent map would leave all but one waiting.
 *
 * @param <K> the function's argument
 * @param <V> its value, which nobody may change
 */
final class SharedCache<K, V> {
  private final Function<K, V> function;
  private final Map<K, V> values = new ConcurrentHashMap<>();
  private final Map<K, ReentrantLock> locks = new ConcurrentHashMap<>();

  SharedCache(Function<K, V> function) {
    this.function = function;
  }

  List<V> getAll(List<K> keys) {
    keys.forEach(key -> fill(key, false));
    keys.forEach(key -> fill(key, true));
    return keys.stream().map(values::get).toList();
  }

  private void fill(K key, boolean waits) {
    if (values.containsKey(key)) {
      return;
    }
    ReentrantLock lock = locks.computeIfAbsent(key, unused -> new ReentrantLock());
    if (waits) {
      lock.lock();
    } else if (!lock.tryLock()) {
      return;
    }
    try {
      if (!values.containsKey(key)) {
        values.put(key, Work.uncounted(() -> function.apply(key)));
      }
    } finally {
      lock.unlock();
    }
  }
}
