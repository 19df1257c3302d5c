using System.Text;

namespace PricingGrid.Formats.Tests;

/// <summary>One damaged input, and the check that reads it. The check throws a refusal, fails an assertion, or returns.</summary>
internal sealed record Trial(byte[] Input, string Note, Action Check)
{
    /// <summary>What the check may allocate, besides an allowance for each byte of input.</summary>
    public long BytesAllowed { get; init; } = 32 << 20;
}

/// <summary>Runs trials: a fixed number from seed 1, or for FUZZ_SECONDS from FUZZ_SEED, and then with bounds on time and memory.</summary>
internal static class Campaign
{
    private const int BytesAllowedPerByte = 20_000;

    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(3),
        Hung = TimeSpan.FromMinutes(1);
    private static readonly int? Seconds = Setting("FUZZ_SECONDS");

    public static bool IsLong => Seconds is not null;

    /// <summary>Fails with the shortest input of each kind of finding. A refusal must name a field that matches <paramref name="fields"/>.</summary>
    public static void Run(int quickRounds, string fields, Func<Random, Trial> next, double leastShareRead = 0.02)
    {
        var random = new Random(Setting("FUZZ_SEED") ?? 1);
        var findings = new Dictionary<string, (Trial Trial, Exception Failure)>();
        var (rounds, read, end) = (0, 0, DateTime.UtcNow.AddSeconds(Seconds ?? 0));
        for (; IsLong ? DateTime.UtcNow < end : rounds < quickRounds; rounds++)
        {
            var trial = next(random);
            try
            {
                read += (IsLong ? WithinBounds(trial, fields) : IsRead(trial.Check, fields)) ? 1 : 0;
            }
            catch (Exception failure)
            {
                var kind = $"{trial.Note} {failure.GetType()} {failure.StackTrace}";
                if (!findings.TryGetValue(kind, out var known) || trial.Input.Length < known.Trial.Input.Length)
                    findings[kind] = (trial, failure);
            }
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{rounds:N0} inputs, of which {read:N0} were read.");
        Assert.True(
            findings.Count == 0,
            string.Join(
                "\n\n",
                findings.Values.Select(each => $"{each.Trial.Note}: {Shown(each.Trial.Input)}\n{each.Failure}")
            )
        );
        // Damage that is always refused, or never, reaches little of a reader.
        Assert.InRange(read, (int)(rounds * leastShareRead), rounds - (rounds / 50));
    }

    public static bool IsRead(Action read, string fields)
    {
        try
        {
            read();
            return true;
        }
        catch (BadRequestException refusal)
        {
            Assert.NotEmpty(refusal.Violations);
            foreach (var (field, description) in refusal.Violations)
            {
                Assert.Matches(fields, field);
                Assert.NotEmpty(description);
            }
            return false;
        }
    }

    private static bool WithinBounds(Trial trial, string fields) =>
        Task.Run(() =>
        {
            var (time, bytes) = (Environment.CpuUsage.TotalTime, GC.GetAllocatedBytesForCurrentThread());
            var isRead = IsRead(trial.Check, fields);
            Assert.InRange(Environment.CpuUsage.TotalTime - time, TimeSpan.Zero, Slow);
            Assert.InRange(
                GC.GetAllocatedBytesForCurrentThread() - bytes,
                0,
                trial.BytesAllowed + ((long)BytesAllowedPerByte * trial.Input.Length)
            );
            return isRead;
        })
            is var task
        && Task.WaitAny([task], Hung) == 0
            ? task.GetAwaiter().GetResult()
            : throw new TimeoutException();

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text) : null;

    private static string Shown(byte[] input) =>
        System.Text.Unicode.Utf8.IsValid(input) && !input.Contains((byte)0)
            ? Encoding.UTF8.GetString(input).Replace("\n", "\\n").Replace("\r", "\\r").Replace("\t", "\\t")
            : $"base64 {Convert.ToBase64String(input)}";
}
