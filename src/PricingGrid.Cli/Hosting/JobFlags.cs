using System.CommandLine.Parsing;
using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>The flags of every command that starts a job: its name, and whether the command waits for it.</summary>
internal sealed class JobFlags
{
    public const string NameFlag = "--name";

    private readonly Option<string?> name = new(NameFlag)
    {
        HelpName = "TEXT",
        Description = "What to call the job in lists.",
    };
    private readonly Option<bool> detach = new("--detach")
    {
        Description = "With --server: print the job's id and return, while the server runs it.",
    };
    private readonly Option[] outputs;

    /// <param name="command">The command to add the flags to.</param>
    /// <param name="outputs">Its flags that act on the results, which a command that does not wait never has.</param>
    public JobFlags(Command command, params Option[] outputs)
    {
        this.outputs = outputs;
        command.Add(name);
        command.Add(detach);
        command.Validators.Add(Check);
    }

    /// <summary>Whether the command has nowhere to put its results unless it is given the first of its outputs.</summary>
    public bool NeedsOutput { get; init; }

    public string Name(ParseResult line) => line.GetValue(name) ?? "";

    public bool IsDetached(ParseResult line) => line.GetValue(detach);

    /// <summary>Submits work that fits in one message, under its name.</summary>
    public async Task<Job> SubmitAsync(
        ParseResult line,
        Connection connection,
        SubmitJobRequest work,
        CancellationToken cancellation
    )
    {
        work.Name = Name(line);
        try
        {
            var jobs = new JobService.JobServiceClient(connection.Channel);
            return (await jobs.SubmitJobAsync(work, cancellationToken: cancellation)).Job;
        }
        catch (RpcException failure) when (Exit.Violations(failure) is [{ Field: "name" } fault, ..])
        {
            throw new BadRequestException(NameFlag, fault.Description);
        }
    }

    /// <summary>Follows a job that the command has submitted, or leaves it to the server.</summary>
    public Task RunAsync(ParseResult line, Connection connection, Job submitted, Func<FollowedJob, Task> work)
    {
        if (!IsDetached(line))
            return FollowedJob.RunAsync(connection, submitted, work);

        FollowedJob.Detach(connection, submitted);
        return Task.CompletedTask;
    }

    private void Check(CommandResult line)
    {
        bool IsGiven(Option flag) => line.GetResult(flag) is { Implicit: false };

        if (!line.GetValue(detach))
        {
            if (NeedsOutput && !IsGiven(outputs[0]))
                line.AddError($"{outputs[0].Name}: It is required, unless {detach.Name} leaves the job with a server.");
        }
        else if (!IsGiven(Connection.Server))
        {
            line.AddError(
                $"{detach.Name}: It needs --server. Without one the job runs inside this command, and would stop when it returns. Start pricinggrid serve, and add --server http://127.0.0.1:5081."
            );
        }
        else if (Array.Find(outputs, IsGiven) is { } output)
        {
            line.AddError(
                $"{output.Name}: It cannot be given together with {detach.Name}, which returns before there are results. Fetch them with pricinggrid job results."
            );
        }
    }
}
