package org.fdkit.tests.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** A block of Java in a Markdown file. */
record Snippet(int line, String code) {
    static final Path ROOT = Path.of(System.getProperty("fdkit.root"));

    private static final Pattern BLOCK = Pattern.compile("^```java\\n(.*?)^```", Pattern.MULTILINE | Pattern.DOTALL);

    static List<Snippet> in(Path file) throws IOException {
        String text = Files.readString(file);
        return BLOCK.matcher(text)
                .results()
                .map(block -> new Snippet(
                        (int) text.substring(0, block.start(1)).lines().count() + 1, block.group(1)))
                .toList();
    }
}
