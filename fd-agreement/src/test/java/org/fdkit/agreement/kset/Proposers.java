package org.fdkit.agreement.kset;

import static java.time.Duration.ofSeconds;

import com.google.common.base.Splitter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fdkit.Guarantee;
import org.fdkit.LonelinessOracle;
import org.fdkit.Oracles;
import org.fdkit.ProcessId;
import org.fdkit.QuorumOracle;
import org.fdkit.ValueOracle;
import org.fdkit.output.LedQuorum;
import org.fdkit.output.LedQuorumVector;
import org.fdkit.problem.Agreement;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.agreement.AgreementChecks;

/** A simulated group in which each process proposes its own id, over oracles that answer from a table of letters. */
final class Proposers {

    final Simulation<Agreement<String>> sim;
    private final Map<ProcessId, CompletableFuture<String>> calls = new TreeMap<>();

    Proposers(int size, Function<SimulatedProcess<?>, Agreement<String>> algorithm) {
        sim = Simulation.builder().processes(size).recording().startEach(algorithm::apply);
    }

    static Set<ProcessId> set(String letters) {
        return letters.chars().mapToObj(Proposers::id).collect(Collectors.toCollection(TreeSet::new));
    }

    /** Gives the process of each rank its own word; the last word serves for the rest. */
    static String word(ProcessId process, String words) {
        List<String> all = Splitter.on(' ').splitToList(words);
        return all.get(Math.min(process.name().charAt(0) - 'a', all.size() - 1));
    }

    static QuorumOracle quorums(SimulatedProcess<?> process, String key, String words) {
        return Oracles.assume((QuorumOracle) () -> set(word(process.id(), words)), Guarantee.parse(key));
    }

    static LonelinessOracle alone(SimulatedProcess<?> process, int k, String letters) {
        return Oracles.assume(
                (LonelinessOracle) () -> letters.contains(process.id().name()), Guarantee.loneliness(k));
    }

    /** Each entry is words as for {@link #word}, and a word's first letter is also the leader. */
    static ValueOracle<LedQuorumVector> led(SimulatedProcess<?> process, String key, Supplier<List<String>> entries) {
        ValueOracle<LedQuorumVector> oracle = () -> new LedQuorumVector(entries.get().stream()
                .map(words -> word(process.id(), words))
                .map(word -> new LedQuorum(set(word), id(word.charAt(0))))
                .toList());
        return Oracles.assume(oracle, Guarantee.parse(key));
    }

    Proposers crash(String letters) {
        set(letters).forEach(sim::crash);
        return this;
    }

    Proposers split(String sides) {
        sim.partition(Splitter.on(' ').splitToStream(sides).map(Proposers::set).toList());
        return this;
    }

    Proposers propose() {
        sim.live().forEach(this::propose);
        return this;
    }

    CompletableFuture<String> propose(ProcessId process) {
        String value = process.name();
        sim.process(process).record(new AgreementChecks.Proposed("x", 1, value));
        return calls.computeIfAbsent(
                process,
                id -> sim.get(id).instance("x").propose(value).thenApply(decided -> {
                    sim.process(id).record(new AgreementChecks.Decided("x", 1, decided));
                    return decided;
                }));
    }

    /** Runs for a while, and returns each proposer's decision in id order, with a dot for none. */
    String decisions() {
        sim.runFor(ofSeconds(20));
        return calls.values().stream().map(call -> call.getNow(".")).collect(Collectors.joining());
    }

    /** Heals the network, and returns the least k for which the checker passes the run. */
    int leastK() {
        sim.heal();
        sim.runFor(ofSeconds(60));
        return IntStream.rangeClosed(1, sim.ids().size())
                .filter(k -> AgreementChecks.atMost(k, sim.trace()).isPassed())
                .findFirst()
                .orElseThrow();
    }

    private static ProcessId id(int letter) {
        return ProcessId.of(Character.toString(letter));
    }
}
