<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polytopic</groupId>
    <artifactId>polytopic-parent</artifactId>
    <version>0.3.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>polytopic-bundle</artifactId>
  <name>Polytopic bundle</name>
  <description>One jar for --jars and spark-submit, with every codec, and its libraries relocated.</description>

  <properties>
    <!-- The sources are those of the modules inside, which have their own jars. -->
    <maven.source.skip>true</maven.source.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <!-- This module's own class, which takes and gives the user's Avro schemas. -->
    <unrelocated>dev/polytopic/avro/Avro.class</unrelocated>
  </properties>

  <!-- Optional, since they are inside the jar: whoever depends on it must not get them again. -->
  <dependencies>
    <dependency>
      <groupId>dev.polytopic</groupId>
      <artifactId>polytopic-cli</artifactId>
      <version>${project.version}</version>
      <optional>true</optional>
      <exclusions>
        <exclusion>
          <groupId>org.apache.spark</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.fasterxml.jackson.module</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.iceberg</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.kafka</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.logging.log4j</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>dev.polytopic</groupId>
          <artifactId>polytopic-embedded-kafka</artifactId>
        </exclusion>
        <exclusion>
          <groupId>dev.polytopic</groupId>
          <artifactId>polytopic-embedded-registry</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <!-- For Avro and for the Spark integration, in the version of jackson-core. -->
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>${jackson.version}</version>
      <optional>true</optional>
    </dependency>
  </dependencies>

  <build>
    <finalName>${project.artifactId}</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- Or a second build would shade the first one's result. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <excludes>
                  <exclude>org.jspecify:jspecify</exclude>
                  <exclude>org.jetbrains:annotations</exclude>
                </excludes>
              </artifactSet>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>${unrelocated}</exclude>
                    <exclude>module-info.class</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/versions/**</exclude>
                    <exclude>META-INF/proguard/**</exclude>
                    <exclude>META-INF/*.kotlin_module</exclude>
                    <exclude>OSGI-INF/**</exclude>
                    <exclude>META-INF/DEPENDENCIES</exclude>
                    <exclude>wire/**</exclude>
                    <exclude>google/protobuf/**</exclude>
                    <!-- These would make our Woodstox the XML parser of the whole application. -->
                    <exclude>META-INF/services/javax.*</exclude>
                  </excludes>
                </filter>
                <filter>
                  <!-- Only its parser is used. The rest has resources at the top of the jar, and needs other jars. -->
                  <artifact>com.opencsv:opencsv</artifact>
                  <includes>
                    <include>com/opencsv/*Parser*.class</include>
                    <include>com/opencsv/enums/**</include>
                  </includes>
                </filter>
              </filters>
              <relocations>
                <relocation>
                  <pattern>com.ctc.wstx.</pattern>
                  <shadedPattern>dev.polytopic.shaded.com.ctc.wstx.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.fasterxml.jackson.</pattern>
                  <shadedPattern>dev.polytopic.shaded.com.fasterxml.jackson.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.google.protobuf.</pattern>
                  <shadedPattern>dev.polytopic.shaded.com.google.protobuf.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.opencsv.</pattern>
                  <shadedPattern>dev.polytopic.shaded.com.opencsv.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.squareup.wire.</pattern>
                  <shadedPattern>dev.polytopic.shaded.com.squareup.wire.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>kotlin.</pattern>
                  <shadedPattern>dev.polytopic.shaded.kotlin.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>okio.</pattern>
                  <shadedPattern>dev.polytopic.shaded.okio.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.antlr.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.antlr.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.avro.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.apache.avro.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.commons.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.apache.commons.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.ws.commons.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.apache.ws.commons.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.codehaus.stax2.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.codehaus.stax2.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.msgpack.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.msgpack.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.upokecenter.</pattern>
                  <shadedPattern>dev.polytopic.shaded.com.upokecenter.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.snakeyaml.</pattern>
                  <shadedPattern>dev.polytopic.shaded.org.snakeyaml.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>picocli.</pattern>
                  <shadedPattern>dev.polytopic.shaded.picocli.</shadedPattern>
                </relocation>
              </relocations>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ApacheLicenseResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ApacheNoticeResourceTransformer">
                  <addHeader>false</addHeader>
                  <projectName>Polytopic</projectName>
                  <organizationName>the projects named below</organizationName>
                  <organizationURL>see THIRD-PARTY.txt</organizationURL>
                  <copyright>The notices of the libraries in this jar follow.</copyright>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
                  <resource>META-INF/LICENSE</resource>
                  <file>${project.basedir}/../../LICENSE</file>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
                  <resource>${unrelocated}</resource>
                  <file>${project.build.outputDirectory}/${unrelocated}</file>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>dev.polytopic.cli.Main</mainClass>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- Maven Central wants these two jars of every artifact. They say where the modules' own are. -->
      <id>release</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-jar-plugin</artifactId>
            <executions>
              <execution>
                <id>sources</id>
                <goals>
                  <goal>jar</goal>
                </goals>
                <configuration>
                  <classifier>sources</classifier>
                  <classesDirectory>src/release</classesDirectory>
                  <outputDirectory>${project.build.directory}/release</outputDirectory>
                </configuration>
              </execution>
              <execution>
                <id>javadoc</id>
                <goals>
                  <goal>jar</goal>
                </goals>
                <configuration>
                  <classifier>javadoc</classifier>
                  <classesDirectory>src/release</classesDirectory>
                  <outputDirectory>${project.build.directory}/release</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
