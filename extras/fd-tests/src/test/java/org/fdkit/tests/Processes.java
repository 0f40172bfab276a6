package org.fdkit.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What the tests with real processes share. */
public final class Processes {
    private Processes() {}

    /** Returns a command, which may be added to, that runs a class of these tests in a small JVM. */
    public static List<String> java(Class<?> main, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        command.addAll(List.of(arguments));
        return command;
    }

    /** Sends a signal such as {@code STOP}. */
    public static void signal(Process process, String name) throws IOException, InterruptedException {
        Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
        assertThat(kill.waitFor()).as("status of kill -%s", name).isZero();
    }

    /** Returns different UDP ports that are free on 127.0.0.1. */
    public static List<String> freePorts(int count) throws IOException {
        Set<String> ports = new LinkedHashSet<>();
        while (ports.size() < count) {
            try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
                ports.add(Integer.toString(socket.getLocalPort()));
            }
        }
        return List.copyOf(ports);
    }
}
