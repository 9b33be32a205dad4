from .findings import Audit as Audit
from .findings import Finding as Finding
from .findings import Unused as Unused
from .library import audit as audit
from .verdicts import Judgement as Judgement
from .verdicts import Verdict as Verdict
from .verdicts import judge as judge
