"""Med depends on exactly the essential links. They are the decisive ones unless weights tie."""

from ctwm_verify import theory
from ctwm_verify.claims import *

depends_only_on_essential = include(theory.med_essential)
essential_links_matter = include(theory.med_essential_converse)
decisive_is_essential = include(theory.links_without_ties)
