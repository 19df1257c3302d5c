using PricingGrid.Storage;

namespace PricingGrid.Cli;

/// <summary>Keys are kept by whoever can reach the store, so no key can make another.</summary>
internal sealed class KeyCommand : Command
{
    public KeyCommand()
        : base("key", "Create, list and revoke API keys, in the store that --data or --database names.")
    {
        var tenant = new Argument<string>("TENANT")
        {
            Description = "Whose key it is. A tenant exists by having a key.",
        };
        Add(
            new Command("create", "Make a key, and print it. It is not shown again.") { tenant },
            async (keys, line, cancellation) =>
                Console.WriteLine(
                    await keys.CreateAsync(Tenant.Checked(line.GetRequiredValue(tenant), "TENANT"), cancellation)
                )
        );

        Add(new Command("list", "List the keys, without their secrets."), async (keys, _, cancellation) =>
            TextTable.Print(
                ["id", "tenant", "created", "revoked"],
                (await keys.ListAsync(cancellation)).Select(key =>
                    new[] { key.Id, key.Tenant, Time(key.CreateTime), Time(key.RevokeTime) }
                )
            )
        );

        var id = new Argument<string>("ID") { Description = "As in the list, and in the key itself: pg_ID_…" };
        Add(
            new Command("revoke", "End a key. Gateways refuse it within about a second.") { id },
            async (keys, line, cancellation) =>
            {
                // The argument is not repeated, as it may be a whole key.
                if (!await keys.RevokeAsync(line.GetRequiredValue(id), cancellation))
                    throw new BadRequestException("ID", "There is no key with that id; see key list.");
            }
        );
    }

    private static string Time(long? milliseconds) =>
        milliseconds is { } time ? $"{DateTimeOffset.FromUnixTimeMilliseconds(time):u}" : "";

    private void Add(Command command, Func<KeyStore, ParseResult, CancellationToken, Task> run)
    {
        foreach (Setting setting in new[] { Settings.Data, Settings.Database, Setting.File })
            command.Add(setting.Option);
        command.SetAction(
            async (line, cancellation) =>
            {
                using Database database = new Settings(line).OpenDatabase();
                await run(new KeyStore(database), line, cancellation);
            }
        );
        Add(command);
    }
}
