<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polytopic</groupId>
    <artifactId>polytopic-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>polytopic-registry-glue</artifactId>
  <name>Polytopic for AWS Glue Schema Registry</name>
  <description>Finds and registers the schemas of framing: glue, through the AWS SDK.</description>

  <dependencies>
    <dependency>
      <!-- The job has it already, and must not get a second one beside the bundle's. -->
      <groupId>dev.polytopic</groupId>
      <artifactId>polytopic-core</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>software.amazon.awssdk</groupId>
      <artifactId>glue</artifactId>
      <version>${glue.sdk.version}</version>
      <!-- The JDK's HTTP client is enough, and these would clash with Spark's. -->
      <exclusions>
        <exclusion>
          <groupId>software.amazon.awssdk</groupId>
          <artifactId>apache5-client</artifactId>
        </exclusion>
        <exclusion>
          <groupId>software.amazon.awssdk</groupId>
          <artifactId>netty-nio-client</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <!-- For the credentials of an assumed role, as on EKS. -->
      <groupId>software.amazon.awssdk</groupId>
      <artifactId>sts</artifactId>
      <version>${glue.sdk.version}</version>
      <scope>runtime</scope>
      <exclusions>
        <exclusion>
          <groupId>software.amazon.awssdk</groupId>
          <artifactId>apache5-client</artifactId>
        </exclusion>
        <exclusion>
          <groupId>software.amazon.awssdk</groupId>
          <artifactId>netty-nio-client</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>software.amazon.awssdk</groupId>
      <artifactId>url-connection-client</artifactId>
      <version>${glue.sdk.version}</version>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <!-- Maven Central wants Javadoc, and this module has only internal classes. -->
          <artifactId>maven-javadoc-plugin</artifactId>
          <executions>
            <execution>
              <configuration>
                <sourceFileExcludes combine.self="override"/>
              </configuration>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The SDK takes these first, and so never looks for real credentials. -->
          <systemPropertyVariables>
            <aws.accessKeyId>dummy</aws.accessKeyId>
            <aws.secretAccessKey>dummy</aws.secretAccessKey>
            <aws.disableEc2Metadata>true</aws.disableEc2Metadata>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
