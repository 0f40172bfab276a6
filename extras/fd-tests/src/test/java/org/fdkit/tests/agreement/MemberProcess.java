package org.fdkit.tests.agreement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.fdkit.spi.Durations;
import org.fdkit.tests.Processes;

/** A running {@link Member}, and what it has printed. */
final class MemberProcess {
    static final Duration PATIENCE = ofSeconds(60);

    /** A tenure, and when this process read of it. */
    record Gain(MemberProcess member, long token, long nanoTime) {}

    final int rank;

    private final Process process;
    private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();

    MemberProcess(int rank, Path directory, Duration lease, List<String> ports, Consumer<Gain> onGain)
            throws IOException {
        this.rank = rank;
        List<String> command =
                Processes.java(Member.class, Integer.toString(rank), directory.toString(), Durations.format(lease));
        command.addAll(ports);
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        new Thread(() -> read(onGain), "output of m" + rank).start();
    }

    void tell(String command) throws IOException {
        process.getOutputStream().write((command + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
    }

    String answer() throws InterruptedException {
        return requireNonNull(answers.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS), "an answer");
    }

    String ask(String command) throws IOException, InterruptedException {
        tell(command);
        return answer();
    }

    void signal(String name) throws IOException, InterruptedException {
        Processes.signal(process, name);
    }

    /** Makes it close its node and exit. */
    void endInput() throws IOException {
        process.getOutputStream().close();
    }

    void kill() {
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }

    private void read(Consumer<Gain> onGain) {
        try (BufferedReader output = process.inputReader(UTF_8)) {
            output.lines().forEach(line -> {
                if (line.startsWith("gained ")) {
                    onGain.accept(
                            new Gain(this, Long.parseLong(line.substring("gained ".length())), System.nanoTime()));
                } else if (line.startsWith("token ") || line.startsWith("decided ")) {
                    answers.add(line);
                }
                System.out.println("m" + rank + ": " + line);
            });
        } catch (IOException | UncheckedIOException e) {
            System.out.println("m" + rank + ": " + e);
        }
    }
}
