using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>Which of a store's jobs a process runs.</summary>
internal enum JobScope
{
    /// <summary>None, as in a process with neither workers nor a broker.</summary>
    None,

    /// <summary>Those that it submitted or was asked to finish, as a command does.</summary>
    Own,

    /// <summary>All that no other process is running, as <c>serve</c> does.</summary>
    All,
}

/// <summary>
/// The jobs whose chunks this process may send. On a SQLite store each job is locked by one living process,
/// so those who share a folder neither run nor restart each other's chunks.
/// </summary>
internal sealed class JobOwnership(Database database, JobScope scope) : IDisposable
{
    private readonly Lock changing = new();
    private readonly HashSet<string> ownJobs = [];
    private readonly HashSet<string> beingStored = [];
    private readonly Dictionary<string, IDisposable> locks = [];

    public JobScope Scope => scope;

    /// <summary>Whether a job that this process has acquired can be running in no other.</summary>
    public bool IsExclusive => database.HasJobLocks;

    /// <summary>Adds a job that is already stored to this process's own. It is run here once no other process is running it.</summary>
    public void Adopt(string job)
    {
        lock (changing)
            ownJobs.Add(job);
    }

    /// <summary>Stores a new job while holding its lock, so that no other process sees it first and takes it.</summary>
    public async Task<T> StoreAsOwnerAsync<T>(string job, Func<Task<T>> storeAsync)
    {
        lock (changing)
        {
            beingStored.Add(job);
            if (scope == JobScope.Own)
                ownJobs.Add(job);
            TryAcquire(job);
        }

        try
        {
            return await storeAsync();
        }
        finally
        {
            lock (changing)
                beingStored.Remove(job);
        }
    }

    /// <summary>Whether this process may send the job's chunks, from now until it releases the job.</summary>
    public bool TryAcquire(string job)
    {
        lock (changing)
        {
            bool isInScope = scope == JobScope.All || (scope == JobScope.Own && ownJobs.Contains(job));
            if (!isInScope)
                return false;
            if (!IsExclusive || locks.ContainsKey(job))
                return true;
            if (database.TryLockJob(job) is not { } jobLock)
                return false;

            locks.Add(job, jobLock);
            return true;
        }
    }

    /// <summary>The locked jobs that a query begun from now on will find, unless they have ended or were never stored.</summary>
    public string[] ListLocked()
    {
        lock (changing)
            return [.. locks.Keys.Except(beingStored)];
    }

    public void Release(IEnumerable<string> jobs)
    {
        lock (changing)
        {
            foreach (string job in jobs)
            {
                if (locks.Remove(job, out IDisposable? jobLock))
                    jobLock.Dispose();
            }
        }
    }

    public void Dispose()
    {
        lock (changing)
            Release([.. locks.Keys]);
    }
}
