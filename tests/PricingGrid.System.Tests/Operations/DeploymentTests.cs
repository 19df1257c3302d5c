using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Npgsql;
using PricingGrid.Api;

namespace PricingGrid.SystemTests;

/// <summary>The deployment files, as far as they run without a container engine. <c>.ci/packages</c> publishes the program and runs this.</summary>
[Collection("The broker's queue")]
public sealed class DeploymentTests(Infrastructure infrastructure)
{
    [Fact(Explicit = true)]
    public async Task The_published_program_runs_a_job_with_the_commands_and_environment_of_the_compose_file()
    {
        string program = Environment.GetEnvironmentVariable("PUBLISHED_PROGRAM")!;
        await using var resolved = new Child(
            "docker-compose",
            ["--file", Environment.GetEnvironmentVariable("COMPOSE_FILE")!, "config"],
            // An empty variable is one that is not set, so the file must do with its defaults.
            new()
            {
                ["SDK_IMAGE"] = "",
                ["RUNTIME_IMAGE"] = "",
                ["BROKER_PASSWORD"] = "",
                ["DATABASE_PASSWORD"] = "",
            }
        );
        Assert.True(await resolved.ExitCodeAsync() == 0, resolved.Errors);
        await using var json = new Child(
            "/usr/bin/python3",
            ["-c", "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)"],
            input: resolved.Output
        );
        Assert.True(await json.ExitCodeAsync() == 0, json.Errors);
        JsonNode services = JsonNode.Parse(json.Output)!["services"]!;
        string brokerPassword = $"{services["broker"]!["environment"]!["RABBITMQ_DEFAULT_PASS"]}";
        string databasePassword = $"{services["database"]!["environment"]!["POSTGRES_PASSWORD"]}";
        Assert.NotEmpty(brokerPassword);
        Assert.NotEmpty(databasePassword);

        // Only the addresses and logins differ, as there is no network of containers here.
        string[] cluster = await infrastructure.NewClusterAsync();
        Child Start(string service, params string[] command)
        {
            Dictionary<string, string> environment = services[service]!["environment"]!
                .AsObject()
                .ToDictionary(each => each.Key, each => $"{each.Value}");
            var database = new NpgsqlConnectionStringBuilder(environment["PRICINGGRID_DATABASE"]);
            Assert.Equal(("database", databasePassword), (database.Host, database.Password));
            Assert.Equal($"amqp://pricinggrid:{brokerPassword}@broker:5672/", environment["PRICINGGRID_BROKER"]);
            environment["PRICINGGRID_BROKER"] = cluster[1];
            environment["PRICINGGRID_DATABASE"] = $"{database};{cluster[3]}";
            environment["PRICINGGRID_HOST"] = "127.0.0.1";
            environment["PRICINGGRID_PORT"] = "0";
            environment["PRICINGGRID_GRPC_PORT"] = "0";
            return new Child(
                Path.ChangeExtension(program, null),
                command.Length > 0 ? command : services[service]!["command"]!.AsArray().Select(word => $"{word}"),
                environment
            );
        }

        await using Child worker = Start("worker"),
            key = Start("gateway", "key", "create", "acme");
        await using Server gateway = await Server.OfAsync(Start("gateway"));
        Assert.Equal(0, await key.ExitCodeAsync());
        await worker.UntilItPrintsAsync("Waiting");
        foreach ((string service, Child process) in new[] { ("gateway", gateway.Process), ("worker", worker) })
        {
            string[] check =
            [
                .. services[service]!["healthcheck"]!["test"]!
                    .AsArray()
                    .Select(word =>
                        $"{word}".Replace("http://127.0.0.1:5080", Regex.Match(process.Output, @"http://\S+").Value)
                    ),
            ];
            await UntilAsync(async () =>
            {
                await using var probe = new Child(check[1], check[2..], new() { ["no_proxy"] = "*" });
                return await probe.ExitCodeAsync() == 0;
            });
        }

        using var client = new PricingGridClient(new() { Address = new(gateway.GrpcAddress), Key = key.Output });
        Assert.Equal(401, await gateway.QuoteStatusAsync(key: null));
        Assert.Equal(
            12,
            (
                await client
                    .RunJobAsync(new() { Sweep = Grid(ages: 3, forces: 4) }, cancellationToken: Token)
                    .ToListAsync(Token)
            ).Sum(block => block.RowCount)
        );
        Assert.Equal((0, 0), (await worker.StopAsync("TERM"), await gateway.Process.StopAsync("TERM")));
    }
}
