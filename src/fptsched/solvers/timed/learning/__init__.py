"""Search that learns a clause from each failure, for projects. After Schutt, Feydy, Stuckey and Wallace."""
