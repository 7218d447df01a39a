"""Advice that many methods give: how to change the channel in a role."""

from analysis.core.messages import Advice
from analysis.model.roles import Role


def missed_channel(role: Role, dashboard: str = "If one was missed, choose it under Channels.") -> Advice:
    return Advice(dashboard, f"If a channel was missed, name it with --role {role}=LABEL.")


def another_channel(role: Role, dashboard: str = "Choose another channel under Channels.") -> Advice:
    return Advice(dashboard, f"To use another channel, name it with --role {role}=LABEL.")
