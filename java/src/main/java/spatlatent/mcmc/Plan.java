package spatlatent.mcmc;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spatlatent.math.Rng;
import spatlatent.threads.Work;

/**
 * One iteration of a chain, as a table of kernels with their conditions and rates. It runs and
 * tunes the kernels whose conditions hold, and keeps a record of each.
 */
public final class Plan implements Kernel {
  /** Even a step that counts nothing costs a few variates and small arrays. */
  private static final long LEAST_WORK = 200;

  private final List<Line> lines = new ArrayList<>();

  /** Each once, however often it is listed, by the name under which its tuning is saved. */
  private final Map<String, Kernel> kernels = new LinkedHashMap<>();

  private final Kernel whole;

  private Plan(Entry table) {
    whole = assemble(table, List.of());
  }

  public static Plan of(Entry... entries) {
    return new Plan(Entry.group(entries));
  }

  @Override
  public Move step(Rng rng) {
    return whole.step(rng);
  }

  @Override
  public void refresh() {
    kernels.values().forEach(Kernel::refresh);
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    kernels.forEach(action);
  }

  /** Returns every line of the table, used or not, with what it has done since the last call. */
  public List<KernelRecord> takeRecords() {
    return merged(lines.stream().map(Line::takeRecord));
  }

  /** Adds up the records that share a name. */
  static List<KernelRecord> merged(Stream<KernelRecord> records) {
    return List.copyOf(
        records
            .collect(
                Collectors.toMap(
                    KernelRecord::kernel,
                    Function.identity(),
                    KernelRecord::plus,
                    LinkedHashMap::new))
            .values());
  }

  private Kernel assemble(Entry entry, List<Condition> outer) {
    List<Condition> conditions =
        Stream.concat(outer.stream(), entry.conditions().stream()).toList();
    Kernel once =
        entry.body() instanceof Entry.Group group
            ? assemble(group, conditions)
            : list((Entry.Source) entry.body(), conditions);
    return rng -> {
      Move total = Move.NONE;
      for (int left = entry.runs().applyAsInt(rng); left > 0; left--) {
        total = total.plus(once.step(rng));
      }
      return total;
    };
  }

  private Kernel assemble(Entry.Group group, List<Condition> conditions) {
    List<Effort.Part> parts = new ArrayList<>();
    for (Entry member : group.members()) {
      Kernel part = assemble(member, conditions);
      if (member.isUsed()) {
        parts.add(new Effort.Part(part, member.floor()));
      }
    }
    if (group.watched().isPresent() && conditions.stream().allMatch(Condition::holds)) {
      var effort = new Effort(parts, group.watched().orElseThrow());
      kernels.put("effort" + lines.size(), effort);
      return effort;
    }
    return rng -> {
      Move total = Move.NONE;
      for (Effort.Part part : parts) {
        total = total.plus(part.kernel().step(rng));
      }
      return total;
    };
  }

  private Line list(Entry.Source source, List<Condition> conditions) {
    var line = new Line(source, conditions);
    lines.add(line);
    if (line.used && !kernels.containsValue(line.kernel)) {
      kernels.put(source.name() + lines.size(), line.kernel);
    }
    return line;
  }

  /** A kernel that keeps its own record. */
  private static final class Line implements Kernel {
    private final Entry.Source source;
    private final String when;
    private final boolean used;
    private final Kernel kernel;
    private long runs;
    private Move outcome = Move.NONE;
    private long work;

    Line(Entry.Source source, List<Condition> conditions) {
      this.source = source;
      when = conditions.stream().map(Condition::words).collect(Collectors.joining("; "));
      used = conditions.stream().allMatch(Condition::holds);
      kernel = used ? source.maker().get() : rng -> Move.NONE;
    }

    @Override
    public Move step(Rng rng) {
      long before = Work.done();
      Move move = kernel.step(rng);
      runs++;
      outcome = outcome.plus(move);
      work += Work.done() - before + LEAST_WORK;
      return move;
    }

    KernelRecord takeRecord() {
      var taken = new KernelRecord(source.name(), source.moves(), when, used, runs, outcome, work);
      runs = 0;
      outcome = Move.NONE;
      work = 0;
      return taken;
    }
  }
}
