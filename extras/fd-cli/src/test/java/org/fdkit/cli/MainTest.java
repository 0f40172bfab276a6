package org.fdkit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.fdkit.spi.catalog.Catalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Timeout(60)
class MainTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            agnet                                                              | unknown command "agnet"
            catalog --jsno                                                     | --jsno
            agent --bind 127.0.0.1:0                                           | --id
            agent --id a=b --bind 127.0.0.1:0                                  | "a=b"
            agent --id a --bind 127.0.0.1                                      | no port
            agent --id a --bind tcp://127.0.0.1:0                              | tcp
            agent --id a --bind 127.0.0.1:0 --member a                         | ID=HOST:PORT
            agent --id a --bind 127.0.0.1:0 --member b=127.0.0.1:1             | member
            agent --id a --bind 127.0.0.1:0 --seed 127.0.0.1:99999             | 99999
            agent --id a --bind 127.0.0.1:0 --metadata zone                    | KEY=VALUE
            agent --id a --bind 127.0.0.1:0 --detect-within 0s                 | must be positive
            agent --id a --bind 127.0.0.1:0 --detect-within 5                  | "5" is not a duration
            agent --id a --bind 127.0.0.1:0 --key-file missing.keys            | missing.keys
            agent --id \uFFFD --bind 127.0.0.1:0                               | LC_ALL
            """)
    void badUsageExitsTwoWithOneLineNamingTheCause(String arguments, String cause) {
        Invocation.of(arguments.split(" ")).assertRefused(cause);
    }

    @Test
    void aMissingCommandOrALineBreakInAnArgumentStillGivesOneLine() {
        Invocation.of().assertRefused("missing command", "demo");
        Invocation.of("catalog", "--x\ny").assertRefused("--x y");
    }

    @Test
    void namesATakenPort() throws IOException {
        try (DatagramSocket holder = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
            String address = "127.0.0.1:" + holder.getLocalPort();

            Invocation.of("agent", "--id", "a", "--bind", address).assertRefused("cannot bind", address);
        }
    }

    @Test
    void everyCommandHasHelpWithAnExample() {
        String overview = Invocation.of("--help").out();
        List<String> commands = Pattern.compile("(?m)^  ([a-z]+)  ")
                .matcher(overview)
                .results()
                .map(match -> match.group(1))
                .toList();

        assertThat(commands).contains("demo", "agent", "catalog");
        for (String command : commands) {
            Invocation help = Invocation.of(command, "--help");
            assertThat(help.status()).isZero();
            assertThat(help.out()).containsSubsequence("Example", "fdkit " + command);
        }
    }

    @Test
    void everyExampleAsPrintedFitsItsCommandsOptions() {
        for (Class<?> command : Main.COMMANDS) {
            String name = command.getAnnotation(Command.class).name();
            String prefix = "  fdkit " + name;
            List<String> examples = Invocation.of(name, "--help")
                    .out()
                    .replaceAll("\\\\\\R", "")
                    .lines()
                    .filter(line -> line.startsWith(prefix))
                    .toList();
            assertThat(examples).isNotEmpty();
            for (String example : examples) {
                new CommandLine(command)
                        .registerConverter(Duration.class, Durations::parse)
                        .parseArgs(Pattern.compile("'[^']*'|\\S+")
                                .matcher(example.substring(prefix.length()))
                                .results()
                                .map(MatchResult::group)
                                .toArray(String[]::new));
            }
        }
    }

    @Test
    void aBreakdownIsNotTakenForAVerdict() {
        List<Runnable> failures = List.of(
                () -> {
                    throw new IllegalStateException("broken");
                },
                () -> {
                    throw new OutOfMemoryError("broken");
                });
        for (Runnable failure : failures) {
            StringWriter err = new StringWriter();
            PrintWriter out = new PrintWriter(new StringWriter()) {
                @Override
                public void println(String line) {
                    failure.run();
                }
            };
            assertThat(Main.run(out, new PrintWriter(err), "catalog")).isEqualTo(3);
            assertThat(err.toString()).contains("broken", "\tat ");
        }
    }

    @Test
    void catalogListsEveryAlgorithmAsTextAndAsJson() {
        List<String> expected = Catalog.load().algorithms().stream()
                .map(algorithm -> algorithm.id() + " " + Text.words(algorithm.kind()))
                .toList();

        assertThat(JsonParser.parseString(Invocation.of("catalog", "--json").out())
                        .getAsJsonArray())
                .map(entry -> entry.getAsJsonObject().get("id").getAsString() + " "
                        + entry.getAsJsonObject().get("kind").getAsString())
                .isNotEmpty()
                .isEqualTo(expected);
        assertThat(Invocation.of("catalog").out().replaceAll(" +", " ")).contains(expected);
    }
}
