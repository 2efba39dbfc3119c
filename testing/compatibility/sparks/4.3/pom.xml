<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polytopic</groupId>
    <artifactId>polytopic-sparks</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>polytopic-spark-4.3</artifactId>
  <packaging>pom</packaging>
  <name>Polytopic compatibility: Spark 4.3</name>
  <description>The jars of Spark 4.3.0 and its Kafka connector.</description>

  <properties>
    <tested.spark>4.3.0</tested.spark>
    <tested.scala>2.13</tested.scala>
  </properties>
</project>
