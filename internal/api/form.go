package api

// FormType is that of a body which holds a report's parameters.
const FormType = "application/x-www-form-urlencoded"
