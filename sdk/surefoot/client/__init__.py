"""Solves on a server, with the arguments, answers and errors of solving in this process."""

from surefoot.client.client import Client, ExampleInfo, SolverInfo
from surefoot.client.job import Job, JobInfo

__all__ = ["Client", "ExampleInfo", "Job", "JobInfo", "SolverInfo"]
