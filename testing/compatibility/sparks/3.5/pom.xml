<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polytopic</groupId>
    <artifactId>polytopic-sparks</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>polytopic-spark-3.5</artifactId>
  <packaging>pom</packaging>
  <name>Polytopic compatibility: Spark 3.5</name>
  <description>The jars of Spark 3.5.10 and its Kafka connector.</description>

  <properties>
    <tested.spark>3.5.10</tested.spark>
    <tested.scala>2.12</tested.scala>
    <pyspark.version>3.5.5</pyspark.version>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>table-formats</id>
            <phase>package</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.directory}</outputDirectory>
              <artifactItems>
                <artifactItem>
                  <groupId>org.apache.iceberg</groupId>
                  <artifactId>iceberg-spark-runtime-3.5_2.12</artifactId>
                  <version>${iceberg.version}</version>
                  <destFileName>iceberg.jar</destFileName>
                </artifactItem>
                <artifactItem>
                  <groupId>io.delta</groupId>
                  <artifactId>delta-spark_2.12</artifactId>
                  <version>3.3.2</version>
                  <destFileName>delta.jar</destFileName>
                </artifactItem>
                <artifactItem>
                  <groupId>io.delta</groupId>
                  <artifactId>delta-storage</artifactId>
                  <version>3.3.2</version>
                  <destFileName>delta-storage.jar</destFileName>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
          <execution>
            <!-- PySparkIT's PySpark is an earlier patch release, and needs these in its own version. -->
            <id>pyspark</id>
            <phase>package</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.directory}/pyspark</outputDirectory>
              <artifactItems>
                <artifactItem>
                  <groupId>org.apache.spark</groupId>
                  <artifactId>spark-sql-kafka-0-10_2.12</artifactId>
                  <version>${pyspark.version}</version>
                </artifactItem>
                <artifactItem>
                  <groupId>org.apache.spark</groupId>
                  <artifactId>spark-token-provider-kafka-0-10_2.12</artifactId>
                  <version>${pyspark.version}</version>
                </artifactItem>
                <artifactItem>
                  <groupId>org.apache.spark</groupId>
                  <artifactId>spark-connect_2.12</artifactId>
                  <version>${pyspark.version}</version>
                </artifactItem>
              </artifactItems>
              <stripVersion>true</stripVersion>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
