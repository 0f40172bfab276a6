package org.fdkit.reductions;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.LonelinessOracle;
import org.fdkit.Node;
import org.fdkit.Oracle;
import org.fdkit.Oracles;
import org.fdkit.QuorumOracle;
import org.fdkit.ValueOracle;
import org.fdkit.problem.Locks;
import org.fdkit.spi.Registers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What all the factories have in common. Each is called in a group of four, with 2 for any k or f. */
class FactoriesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            leader                       | eventually-perfect                | omega
            leaderByAccusations          | eventually-weak                   | omega
            strongCompleteness           | weak                              | strong
            strongCompletenessByCounters | weak                              | strong
            widenScope                   | strong-k:3                        | strong
            omegaK                       | lk:2                              | omega-k:2
            omegaKByEnumeration          | lk:2                              | omega-k:2
            suspectsFromLeader           | omega                             | eventually-strong
            union                        | perfect strong                    | strong
            intersection                 | perfect strong                    | perfect
            loneliness                   | perfect                           | lk:2
            lonelinessFromSigmaK         | sigma-k-plus:2                    | lk:2
            eventualLoneliness           | eventually-perfect                | eventual-lk:2
            eventualLonelinessFromOmegaK | omega-k:2                         | eventual-lk:2
            sigmaK                       | lk:2                              | sigma-k-plus:2
            sigmaKFromPiSigma            | pi-sigma:2:3                      | sigma-k:2
            sigmaKFromZq                 | zq:1:2                            | sigma-k:2
            boxPiK                       | lk:2                              | box-pi-k:2
            boxPiKFromStrong             | strong-k:3                        | box-pi-k:2
            strongFromBoxPiK             | box-pi-k:1                        | strong
            piK                          | sigma-k:2 omega-k:2               | pi-k:2
            omegaKFromPiK                | pi-k:2                            | omega-k:2
            omegaKFromOmega              | omega                             | omega-k:2
            weakOmega                    | omega                             | weak-omega-k:2
            weakOmegaFromVectorOmega     | vector-omega-k:2                  | weak-omega-k:2
            weakOmegaFromAntiOmega       | anti-omega                        | weak-omega-k:3
            weakOmegaFromZ               | z-s-k:2:1                         | weak-omega-k:2
            vectorOmega                  | weak-omega-k:2                    | vector-omega-k:2
            vectorOmegaFromOmega         | omega                             | vector-omega-k:2
            antiOmega                    | weak-omega-k:3                    | anti-omega
            piSigma                      | sigma-k:3 weak-omega-k:2          | pi-sigma:3:2
            piSigmaFromVectorOmega       | sigma-k:3 vector-omega-k:2        | pi-sigma:3:2
            z                            | vsigma-s:2 omega                  | z-s-k:2:1
            gz                           | sigma-k:2 omega                   | gz:2
            zq                           | z-s-k:2:3                         | zq:2:3
            qp                           | perfect                           | qp
            qpFromLocks                  | ''                                | qp
            eventuallyPerfectFromQp      | qp                                | eventually-perfect
            omegaStar                    | eventually-perfect                | omega-star
            omegaFromOmegaStar           | omega-star                        | omega
            omegaFromPiOmega             | pi-omega-k:1                      | omega
            piOmega                      | omega-k:2                         | pi-omega-k:2
            piOmegaFromGroups            | omega                             | pi-omega-k:1
            partitionedPi                | sigma omega                       | partitioned-pi-k:1
            upsilon                      | omega-k:2                         | upsilon
            piOmegaUpsilon               | upsilon                           | pi-omega-upsilon-k:0
            piOmegaUpsilonFromPiOmega    | pi-omega-k:2                      | pi-omega-upsilon-k:2
            kAntiOmega                   | omega                             | k-anti-omega:1
            kAntiOmegaFromAntiOmega      | anti-omega                        | k-anti-omega:3
            vectorOmegaFromKAntiOmega    | k-anti-omega:2                    | vector-omega-k:2
            partitionDetector            | diamond-pd disconnection          | diamond-p-partition
            partitionCauses              | diamond-p-partition disconnection | partition-causes
            confirm                      | eventually-strong                 | eventually-strong
            """)
    void refusesEachNullWithNothingAttachedAndThenGivesItsClass(String name, String inputs, String gives)
            throws ReflectiveOperationException {
        Method factory = Stream.of(
                        Reductions.class, KSetReductions.class, RegisterReductions.class, MobileReductions.class)
                .flatMap(type -> Stream.of(type.getMethods()))
                .filter(method -> method.getName().equals(name))
                .max(Comparator.comparingInt(Method::getParameterCount))
                .orElseThrow();
        Node node = Group.nodeAmong(4);
        Iterator<String> keys = Splitter.on(' ').split(inputs).iterator();
        List<Object> legal = Stream.of(factory.getGenericParameterTypes())
                .map(type -> argument(type.getTypeName(), node, keys))
                .toList();

        for (int place = 0; place < legal.size(); place++) {
            if (!(legal.get(place) instanceof Integer)) {
                Object[] arguments = legal.toArray();
                arguments[place] = null;
                assertThatThrownBy(() -> factory.invoke(null, arguments), "null at %s", place)
                        .cause()
                        .isInstanceOf(NullPointerException.class)
                        .message()
                        .isNotBlank();
            }
        }

        assertThat(((Oracle) factory.invoke(null, legal.toArray())).guarantee().map(Guarantee::key))
                .contains(gives);
    }

    private static Object argument(String type, Node node, Iterator<String> keys) {
        return switch (type.replaceAll("[a-z]+\\.", "").replaceAll("^(ValueOracle|Map)<.*", "$1")) {
            case "Node" -> node;
            case "int" -> 2;
            case "Duration" -> ofSeconds(1);
            case "LeaderOptions" -> LeaderOptions.defaults();
            case "Registers" -> Registers.inProcess();
            case "Locks" -> (Locks) name -> new CompletableFuture<>();
            case "Map" -> Map.of();
            case "List<Set<ProcessId>>" -> List.of(node.members());
            case "List<QuorumOracle>" -> List.of(argument("QuorumOracle", node, keys));
            case "FailureDetector" -> Oracles.assume((FailureDetector) Set::of, Guarantee.parse(keys.next()));
            case "LeaderOracle" -> Oracles.assume((LeaderOracle) Set::of, Guarantee.parse(keys.next()));
            case "QuorumOracle" -> Oracles.assume((QuorumOracle) Set::of, Guarantee.parse(keys.next()));
            case "LonelinessOracle" -> Oracles.assume((LonelinessOracle) () -> false, Guarantee.parse(keys.next()));
            case "ValueOracle" ->
                Oracles.assume((ValueOracle<Object>) FactoriesTest::noAnswer, Guarantee.parse(keys.next()));
            default -> throw new AssertionError(type);
        };
    }

    private static Object noAnswer() {
        throw new IllegalStateException("no answer yet");
    }
}
