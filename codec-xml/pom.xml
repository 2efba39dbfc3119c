<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polytopic</groupId>
    <artifactId>polytopic-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>polytopic-codec-xml</artifactId>
  <name>Polytopic XML codec</name>
  <description>Parses and serializes XML messages.</description>

  <dependencies>
    <dependency>
      <groupId>dev.polytopic</groupId>
      <artifactId>polytopic-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-xml</artifactId>
      <version>${jackson.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.woodstox</groupId>
      <artifactId>woodstox-core</artifactId>
      <version>7.3.0</version>
    </dependency>
    <dependency>
      <groupId>org.apache.ws.xmlschema</groupId>
      <artifactId>xmlschema-core</artifactId>
      <!-- The version that Spark 4 ships, and puts first on the class path. -->
      <version>2.3.1</version>
    </dependency>
    <dependency>
      <groupId>dev.polytopic</groupId>
      <artifactId>polytopic-codec-contract</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
