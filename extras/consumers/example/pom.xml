<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>com.example</groupId>
    <artifactId>consumers</artifactId>
    <version>1</version>
  </parent>
  <artifactId>example</artifactId>

  <dependencies>
    <dependency>
      <groupId>org.fdkit</groupId>
      <artifactId>fd-reductions</artifactId>
    </dependency>
    <dependency>
      <groupId>org.fdkit</groupId>
      <artifactId>fd-transport-udp</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.fdkit</groupId>
      <artifactId>fd-agreement</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.fdkit</groupId>
      <artifactId>fd-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.5</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <!-- Surefire puts service providers on the module path, but does not let the tests read them. -->
          <argLine>--add-reads com.example=org.fdkit.agreement,org.fdkit.testkit,org.junit.jupiter.api</argLine>
          <failIfNoTests>true</failIfNoTests>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
